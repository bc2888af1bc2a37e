"""Whatever clients have done to the presets, the daemon starts again, and soon."""

import pytest

from harness import FFDND, run, wait_until
from uploads import recorded_preset
from web import post


@pytest.fixture
def presets(tmp_path):
    """The presets' folder, with the fitted preset Mine."""
    folder = tmp_path / "state" / "presets"
    folder.mkdir(parents=True)
    (folder / "Mine.yaml").write_text(recorded_preset(1, 8)[0])
    return folder


@pytest.mark.parametrize("flags, config, upload, warning", [
    ("", "{preset: Mine}", "ffm: custom", "'Mine' plays as velvet"),
    ("", "{preset: Mine, early_type: recorded}", "decay: 1", "for now it is model"),
    ("", "{preset: Mine, density: 0.9}", "{lines: 2, stages: 1}", "for now it is 0.41"),
    ("--preset mine", "{}", "ffm: custom", "'Mine' plays as velvet"),
    ("--preset mine --set early_type=recorded", "{}", "decay: 1", "for now it is model"),
    ("--set density=0.9", "{}", "{lines: 2, stages: 1}", "for now it is 0.41"),
])
def test_a_replaced_preset_draws_only_a_warning(start_daemon, presets, flags, config, upload,
                                                warning):
    def start():
        return start_daemon(*flags.split(), config=f"reverbs: {{reverb: {config}}}")

    daemon = start()
    assert post(daemon.port, "/server/preset?name=mine&replace=1", upload.encode()).status == 200
    with daemon.connect() as client:
        client.send("preset mine")
    daemon.stop()
    assert warning in start().log


def test_a_value_that_suits_no_sound_still_stops_the_start(environment, presets):
    for value in ("density=7", "decay=900", "ffm=custom"):
        run(FFDND, "--state-dir", presets.parent, "--audio", "clock", "--port", 0,
            "--preset", "Mine", "--set", value, env=environment, status=2)


def test_a_midi_row_that_the_sound_has_put_out_of_range_draws_only_a_warning(start_daemon):
    config = "midi: {map: [{note: 1, to: fade/density, value: [0.9, 2]}]}"
    daemon = start_daemon(config=config)
    with daemon.connect() as client:
        client.ok("lines 2")
        client.ok("stages 1")
    daemon.stop()
    assert "ffdnd.yaml:1: density is" in start_daemon(config=config).log


@pytest.mark.parametrize("flags, config, can_be_deleted", [
    ("--preset reverb/mine", "", False),
    ("--set preset=MINE", "", False),
    ("", "reverbs: {reverb: {setlist: [plate, mine]}}", True),
    ("", "midi: {map: [{note: 1, to: preset, value: mine}]}", True),
])
def test_a_name_that_is_in_use_stays(start_daemon, presets, flags, config, can_be_deleted):
    with start_daemon(*flags.split(), config=config).connect() as client:
        assert client.send("presets rename Mine Yours")[-1].endswith("change that first")
        client.ok("presets rename Mine MINE")
        assert (client.send("presets delete Mine") == ["OK"]) == can_be_deleted


def test_a_preset_that_another_daemon_deleted_is_not_needed(start_daemon, presets):
    config = "reverbs: {voice: {preset: Mine, early_type: recorded}}"
    start_daemon(config=config).stop()
    with start_daemon().connect() as client:
        client.ok("presets delete Mine")
    daemon = start_daemon(config=config)
    assert "the last sound stands in for it" in daemon.log
    with daemon.connect() as client:
        assert client.get("early_type") == "recorded"


def test_a_big_library_is_read_while_the_sound_plays(start_daemon, presets):
    text = recorded_preset()[0]
    for number in range(60):
        (presets / f"room {number:02}.yaml").write_text(text)
    (presets / "room 58.yaml").write_text("decay: [")
    daemon = start_daemon(config="reverbs: {reverb: {preset: room 59}}")
    with daemon.connect() as client:
        assert client.get("early_type") == "recorded"
        client.ok('preset "room 57"')
        assert client.get("/presets/info \"room 56\"").endswith('Tour "Große Halle" 0')
        wait_until(lambda: sum("Tour" in line for line in client.ok("presets info")) == 60)
        wait_until(lambda: '/presets "room 58"' not in client.ok("presets"))
    assert daemon.log.index("listening on") < daemon.log.index("room 58.yaml")
