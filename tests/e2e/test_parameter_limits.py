"""A reverb's `limits`: how they are written, what clients are told and shown, and what is heard."""

import json

import numpy as np
import pytest
from scipy.io import wavfile

from harness import FFDND, run
from listening import noise, read_wav, wait_for_frames
from osc import OscClient
from test_reload import reload
from touchosc import Control, read_document
from web import fetch

CONFIG = """reverbs:
  space:
    limits:
      Gain: [-60, -12 dB]
      decay: [500 ms, 8]
      mix: 1
      bypass: Off
      mute: off
      ffm: [velvet, scalar]
      lines: [4, 16]
      gate: [100, 500]
      level_bands: [-6, 3]
      decay_bands: [1, 1, 1, 2, 2, 1, 1, 1, 1, 0.5]
  free:
"""


@pytest.fixture
def daemon(start_daemon):
    return start_daemon(config=CONFIG)


@pytest.mark.parametrize("limit, cause", [
    ("gian: [-60, 0]", "did you mean 'gain'?"),
    ("gain: [-12, -60]", "lower value first: [-60, -12]"),
    ("gain: [-80, 0]", "gain is -60 to 12 dB, not -80"),
    ("gain: [-60, 3 s]", "gain needs one number in dB"),
    ("gain: [-60, -30, -12]", "is a pair, [LOW, HIGH], or one value"),
    ("gain: {max: -12}", "is a pair"),
    ("gain:", "is a pair"),
    ("MIX: 0", "'MIX' is given twice"),
    ("bypass: never", "bypass is on or off"),
    ("lines: [4, 12]", "lines is 2, 4, 8, 16 or 32, not 12"),
    ("ffm: [velvet, skalar]", "did you mean 'scalar'?"),
    ("ffm: custom", "needs a 'network' key"),
    ("early_type: recorded", "can't be locked at recorded"),
    ("density: 0.00001", "density can't be locked at 0.00001"),
])
def test_a_bad_limit_is_named_with_its_line(tmp_path, environment, limit, cause):
    file = tmp_path / "ffdnd.yaml"
    file.write_text(f"reverbs:\n  space:\n    limits:\n      mix: 1\n      {limit}\n")
    error = run(FFDND, "--config", file, "--check", env=environment, status=78).stderr
    assert f"{file}:5: " in error and cause in error


def test_limits_that_lack_their_indent_are_told_from_a_reverb(start_daemon):
    daemon = start_daemon(config="reverbs:\n  space:\n  limits: {limits: {mix: 0.5}}\n")
    assert "indent it further" in daemon.log
    with daemon.connect() as client:
        client.ok("save limits")
        client.ok("/limits/preset limits")
        assert client.get("/limits/mix") == "0.5"
    assert "is a key of a reverb" in reload(daemon, "reverbs:\n  a:\n  limits: {gain: [-9, 0]}\n")


def test_text_is_refused_and_osc_is_clamped(daemon, client):
    assert client.send("gain 20") == [
        "ERR range gain is -60 to -12 dB by the configuration's limits, not 20"]
    before = client.ok("/space")
    for command in ["mix 0.5", "toggle bypass", "norm/mix 0", "step mix -1", "ffm delay", "ffm 99",
                    "norm/ffm 2", "lines 32", "gate off", "level_band_2 4", "decay_band_4 1",
                    "fade gain 0 1", "/*/gain 0"]:
        assert client.send(command)[-1].startswith("ERR range"), command
    for line in before:
        client.ok(line)
    assert client.ok("/space") == before
    assert client.get("/free/gain") == "0"

    client.ok("step ffm")
    assert client.get("ffm") == "scalar"
    client.ok("norm/gain 0.5")
    client.ok("norm/decay 0.5")
    assert (client.get("gain"), client.get("decay")) == ("-36", "2")
    assert (client.get("norm/gain"), client.get("norm/mix")) == ("0.5", "1")
    with OscClient(daemon.port) as udp:
        assert udp.ask("/space/gain", 6.0) == [("/space/gain", [-12.0])]
        assert udp.ask("/space/norm/mix", 0.2) == [("/space/norm/mix", [1.0])]


def test_a_clamped_preset_is_not_edited_and_keeps_its_file(client):
    client.ok("preset endless")
    assert [client.get(name) for name in ("decay", "gate", "/status/edited")] == ["8", "500", "0"]
    client.ok("preset endless")
    client.ok("undo")
    assert client.get("preset") == "hall"
    client.ok("/free/preset endless")
    assert client.number("/free/decay") > 8


def test_clients_are_shown_the_narrow_range(daemon, client):
    nodes = json.loads(fetch(daemon.port, "/space").body)["CONTENTS"]
    assert {name: (nodes[name]["RANGE"][0], nodes[name]["ACCESS"]) for name in [
        "gain", "mix", "ffm", "lines", "bypass", "mute", "level_band_1", "decay_band_4"]} == {
        "gain": ({"MIN": -60, "MAX": -12}, 3), "mix": ({"MIN": 1, "MAX": 1}, 1),
        "ffm": ({"VALS": ["scalar", "velvet"]}, 3),
        "lines": ({"MIN": 4, "MAX": 16, "VALS": [4, 8, 16]}, 3),
        "bypass": ({"VALS": [False]}, 1), "mute": ({"VALS": [False]}, 3),
        "level_band_1": ({"MIN": -6, "MAX": 3}, 3), "decay_band_4": ({"MIN": 2, "MAX": 2}, 1)}
    assert "-60 to -12 dB" in client.get("help gain")
    assert "-60 to 12 dB" in client.get("help free/gain")
    assert "locked at off" in client.get("help bypass")


def test_the_touchosc_layout_follows_the_limits(ffdn):
    (ffdn.folder / "ffdnd.yaml").write_text(CONFIG)
    ffdn("touchosc", "a.tosc", "--config", "ffdnd.yaml", "--state-dir", "state")
    controls = list(Control(read_document(ffdn.folder / "a.tosc")[0]).walk())
    at = {control.address: control for control in controls}
    assert [float(at[f"/space/norm/{name}"].values["x"]) for name in ("gain", "mix")] == [1, 1]
    assert [at[f"/space/norm/{name}"].sends for name in ("gain", "mix", "bypass", "mute")] == [
        True, False, False, True]
    assert at["/space/level_band_1"].arguments_sent()[:2] == [3, -6]
    assert [control.arguments_sent() for control in controls
            if control.address == "/space/ffm"] == [["scalar"], ["velvet"]]


def test_the_state_the_flags_and_the_file_itself_are_clamped(start_daemon):
    first = start_daemon(config="reverbs: {space: }")
    with first.connect() as client:
        for command in ["bypass on", "mute on", "lines 32"]:
            client.ok(command)
    first.stop()
    daemon = start_daemon("--set", "gain=3", config=CONFIG.replace("space:", "space:\n    mix: 0"))
    assert "ffdnd.yaml:3: mix is locked at 1" in daemon.log
    assert "gain is -60 to -12 dB" in daemon.log
    with daemon.connect() as client:
        assert [client.get(name) for name in ("bypass", "mute", "lines", "gain", "mix")] == [
            "0", "0", "16", "-12", "1"]
        client.ok("panic")
    daemon.stop()
    with start_daemon(config=CONFIG).connect() as client:
        assert client.get("mute") == "1"
        client.ok("mute off")


def test_a_reload_holds_what_is_heard_in_the_middle_of_a_crossfade(start_daemon, tmp_path):
    """The loud sound is the one that is fading out, and the preset's own is within the limit."""
    wavfile.write(tmp_path / "in.wav", 48000, noise(4800))
    config = "reverbs: {space: {gain: -30, decay: 0.1, lines: 4, late: 12, limits: {%s}}}"
    (tmp_path / "state/presets").mkdir(parents=True)
    (tmp_path / "state/presets/soft.yaml").write_text("{decay: 0.1, lines: 4, late: -12, size: 9}")
    daemon = start_daemon("--input-file", tmp_path / "in.wav",
                          "--output-file", tmp_path / "out.wav", config=config % "")
    with daemon.connect() as client:
        def frame_once_settled():
            client.ok("sync")
            wait_for_frames(client, 24000)
            frame = int(client.get("/status/frames"))
            wait_for_frames(client, 9600)
            return frame

        client.ok("fade preset soft 3000")
        loud = frame_once_settled()
        assert "not reloaded" not in reload(daemon, config % "late: [-60, -12]")
        held = frame_once_settled()
    daemon.stop()
    sound = read_wav(tmp_path / "out.wav")
    before, after = (10 * np.log10(np.mean(sound[at:at + 4800] ** 2)) for at in (loud, held))
    assert before - after == pytest.approx(24, abs=1)
