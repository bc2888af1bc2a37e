"""Presets and the saved state, in the running daemon."""

import random
import shutil
import subprocess
import time
from pathlib import Path

import pytest
import yaml

from harness import FFDND, ROOT, run, wait_until

FORMAT_1 = ROOT / "tests" / "fixtures" / "format-1"


def saved_sound(state_dir):
    file = state_dir / "state.yaml"
    return yaml.safe_load(file.read_text())["reverbs"]["reverb"] if file.exists() else {}


def values(daemon, *addresses):
    """Reads them, and stops the daemon."""
    with daemon.connect() as client:
        found = [client.get(address) for address in addresses]
    daemon.stop()
    return found


def test_the_last_sound_survives_a_power_cut_but_for_freeze(start_daemon):
    daemon = start_daemon()
    with daemon.connect() as client:
        for command in ("ffm dense", "density 0.3", "mute on", "freeze on", "gain -3.25"):
            client.ok(command)
        before = client.ok("/reverb")
    wait_until(lambda: saved_sound(daemon.state_dir).get("gain") == -3.25)
    daemon.kill()
    with start_daemon().connect() as client:
        assert client.ok("/reverb") == [line.replace("freeze 1", "freeze 0") for line in before]


def test_flags_beat_an_edit_which_beats_the_state(start_daemon):
    def config(decay):
        return f"reverbs:\n  reverb: {{decay: {decay}, size: 10}}\n  drums:\n"

    daemon = start_daemon(config=config(2))
    with daemon.connect() as client:
        for command in ("decay 5", "size 20", "save mine"):
            client.ok(command)
    daemon.stop()
    shown = ("decay", "size", "/drums/size")
    default_size = values(start_daemon(config=config(2)), *shown)[2]
    for flags, decay, expected in [
        ((), 2, ["5", "20", default_size]),
        ((), 3, ["3", "20", default_size]),
        (("--set", "decay=7", "--set", "drums/size=4"), 4, ["7", "20", "4"]),
        ((), 4, ["7", "20", "4"]),
        (("--fresh",), 4, ["4", "10", default_size]),
        (("--fresh", "--preset", "mine"), 4, ["5", "20", default_size]),
    ]:
        assert values(start_daemon(*flags, config=config(decay)), *shown) == expected, flags


@pytest.mark.parametrize("flags, config", [
    (["--fresh"], "reverbs: {reverb: {preset: plate}}"),
    (["--preset", "hall"], "reverbs: {reverb: {preset: plate}}"),
    ([], None),
])
def test_a_start_that_replaces_the_saved_sound_keeps_a_copy(start_daemon, tmp_path, flags, config):
    own, state = "reverbs: {reverb: {preset: plate}}", tmp_path / "state"
    start_daemon("--set", "decay=7", config=own).stop()
    start_daemon(config=own).stop()
    assert not (state / "backups").exists()
    for _ in range(2):
        daemon = start_daemon(*flags, config=config)
        with daemon.connect() as client:
            assert client.get("decay") != "7"
            client.ok("size 3")
        daemon.stop()
    shutil.copy(state / "backups" / "state.yaml", state)
    assert values(start_daemon(config=own), "decay") == ["7"]


def test_a_second_daemon_spares_the_sound_of_the_first(start_daemon):
    first = start_daemon("--set", "decay=7")
    wait_until(lambda: saved_sound(first.state_dir))
    second = start_daemon("--set", "decay=1", "--set", "drums/decay=4",
                          config="reverbs: {reverb: {}, drums: {}}")
    second.wait_for_log("another ffdnd keeps a reverb named 'reverb'")
    first.stop()
    second.stop()
    both = start_daemon(config="reverbs: {reverb: {}, drums: {}}")
    assert values(both, "decay", "drums/decay") == ["7", "4"]


def test_a_newer_state_that_appears_meanwhile_is_kept(daemon, client):
    wait_until(lambda: saved_sound(daemon.state_dir))
    (daemon.state_dir / "state.yaml").write_text("format: 99\n")
    client.ok("decay 7")
    daemon.stop()
    assert "the state is not being saved" in daemon.log
    assert (daemon.state_dir / "state.yaml").read_text() == "format: 99\n"


@pytest.mark.parametrize("variable, folder", [
    ("STATE_DIRECTORY", "chosen"), ("XDG_STATE_HOME", "chosen/ffdnd"),
    ("HOME", "chosen/.local/state/ffdnd"),
])
def test_the_environment_names_the_state_directory(start_daemon, environment, tmp_path, variable,
                                                   folder):
    del environment["XDG_STATE_HOME"]
    environment[variable] = str(tmp_path / "chosen")
    start_daemon("--set", "seed=77", state_dir=None).stop()
    assert saved_sound(tmp_path / folder)["seed"] == 77


def test_presets_are_saved_listed_and_loaded(daemon, client):
    for command in ("decay 7", "mix 0.5", 'save "Église du Nord"', "preset hall", "mix 0.25"):
        client.ok(command)
    assert client.ok("presets")[28] == '/presets "Église du Nord"'  # as in release 1.1
    client.ok('preset "église DU nord"')
    assert [client.get(name) for name in ("decay", "mix")] == ["7", "0.25"]
    assert client.send("save Église #2")[0].startswith("ERR type")
    assert client.send("save HALL")[0].startswith("ERR readonly")
    assert client.send("save ../state")[0].startswith("ERR range")
    assert client.send("preset ../state")[0].startswith("ERR unknown")
    (file,) = (daemon.state_dir / "presets").iterdir()
    assert file.name == "Église du Nord.yaml" and file.read_text().startswith("format: 2\n")


def test_files_of_format_1_play(start_daemon, tmp_path):
    shutil.copytree(FORMAT_1, tmp_path / "state")
    daemon = start_daemon(config="reverbs: {voice: {}, drums: {preset: hall, decay: 0.8, ffm: 0}}")
    with daemon.connect() as client:
        assert [client.get(f"/drums/{name}") for name in ("ffm", "size")] == ["dense", "12.25"]
        client.ok('preset "Old church"')
        assert client.get("/voice/decay") == "7.1"


def test_a_damaged_state_is_set_aside(start_daemon, tmp_path):
    damage = b"format: 1\nreverbs:\n  reverb:\n    dec\0\0\0\0"
    (tmp_path / "state").mkdir()
    (tmp_path / "state" / "state.yaml").write_bytes(damage)
    daemon = start_daemon()
    assert values(daemon, "preset") == ["hall"]
    assert "state.yaml:4: " in daemon.log and "state.yaml.damaged" in daemon.log
    assert (daemon.state_dir / "state.yaml.damaged").read_bytes() == damage
    assert saved_sound(daemon.state_dir)["preset"] == "hall"


@pytest.mark.parametrize("flags", [(), ("--fresh",)])
def test_a_newer_state_is_refused_by_name_and_kept(environment, tmp_path, flags):
    (tmp_path / "state.yaml").write_text("format: 99\nrooms: []\n")
    result = run(FFDND, "--audio", "clock", "--port", 0, "--state-dir", tmp_path, *flags,
                 env=environment, status=78)
    assert "state.yaml:1: format 99 needs a newer release" in result.stderr
    assert (tmp_path / "state.yaml").read_text() == "format: 99\nrooms: []\n"


def test_a_full_disk_is_an_error_and_the_old_files_stay_whole(start_daemon, tmp_path):
    (tmp_path / "state").mkdir()
    mount = 'mount -t tmpfs -o size=256k tmpfs "$0" && exec "$@"'
    small_disk = ["unshare", "--map-root-user", "--mount", "sh", "-c", mount, tmp_path / "state"]
    if subprocess.run([*small_disk, "true"]).returncode != 0:
        pytest.skip("no mount namespace for a small disk")
    daemon = start_daemon("--set", "decay=3", prefix=small_disk)
    disk = Path(f"/proc/{daemon.process.pid}/root{daemon.state_dir}")
    with daemon.connect() as client:
        client.ok("save mine")
        wait_until(lambda: saved_sound(disk).get("preset") == "mine")
        before = {file: file.read_text() for file in disk.rglob("*.yaml")}
        with pytest.raises(OSError, match="No space"):
            (disk / "filler").write_bytes(bytes(1 << 20))

        client.ok("decay 4")
        for name in ("mine", "other"):
            (refusal,) = client.send(f"save {name}")
            assert refusal.startswith("ERR failed") and "No space left" in refusal
        assert "/presets other" not in client.ok("presets")
        daemon.wait_for_log("No space left.*the state is not being saved")
        assert {file: file.read_text() for file in disk.rglob("*.yaml")} == before

        (disk / "filler").unlink()
        client.ok("save other")
        wait_until(lambda: saved_sound(disk)["decay"] == 4)


def test_200_kills_while_saving_leave_every_file_whole(start_daemon, tmp_path):
    chance = random.Random(1)
    state, preset = tmp_path / "state" / "state.yaml", tmp_path / "state" / "presets" / "p.yaml"
    drafts = [file.with_name(".ffdn-draft") for file in (state, preset)]
    daemon = start_daemon("--set", "lines=2")
    with daemon.connect() as client:
        client.ok("save p")
    daemon.stop()

    def keys():
        return [[line.partition(":")[0] for line in file.read_text().splitlines()]
                for file in (state, preset)]

    whole = keys()
    kills_in_mid_write = [0, 0]
    for kill in range(1, 201):
        daemon = start_daemon()
        assert "yaml" not in daemon.log
        with daemon.connect() as client:
            assert client.get("lines") == "2"
            client.ok("preset p")
            assert client.number("seed") == max(kill - 1, 1)
            for command in (f"seed {kill}", "save p"):
                client.ok(command)
            client.socket.sendall(b"save p\n" * 100)
            if kill % 2:  # The state is saved at exit.
                drafts[0].unlink(missing_ok=True)
                daemon.process.terminate()
                while not drafts[0].exists() and daemon.process.poll() is None:
                    pass
            time.sleep(chance.uniform(0, 0.002) ** 2 / 0.002)
            daemon.kill()
        kills_in_mid_write[kill % 2] += drafts[kill % 2 == 0].exists()
        assert keys() == whole
    print("kills within a write of the preset and of the state:", kills_in_mid_write)
    assert sum(kills_in_mid_write) > 0
