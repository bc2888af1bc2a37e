"""The daemon under a real limit on its memory."""

import re
import resource
from pathlib import Path

import pytest
from scipy.io import wavfile

from harness import wait_until
from listening import noise, wait_for_frames
from test_reload import reload
from test_storage import saved_sound

# Its delays take 64 MB.
LARGE_NETWORK = """
sample_rate: 48000
delays: [701, 1103, 16000000]
input_gains: [[1, 0], [0, 1], [0, 0]]
output_gains: [[1, 0, 0], [0, 1, 0]]
feedback:
  - matrix: [[0.8, -0.6, 0], [0.6, 0.8, 0], [0, 0, 1]]
"""


@pytest.fixture
def start_capped(start_daemon, tmp_path):
    """Starts a daemon that may grow by 32 MB, and so can't build the large network (again)."""
    def start(*flags):
        (tmp_path / "large.yaml").write_text(LARGE_NETWORK)
        daemon = start_daemon(*flags, config="reverbs: {reverb: {network: large.yaml}}")
        status = Path(f"/proc/{daemon.process.pid}/status").read_text()
        cap = 1024 * int(re.search(r"VmData:\s*(\d+)", status)[1]) + (32 << 20)
        resource.prlimit(daemon.process.pid, resource.RLIMIT_DATA, (cap, resource.RLIM_INFINITY))
        return daemon
    return start


def level(client):
    return client.number("/status/reverb/level_out")


@pytest.mark.parametrize("reverbs", ["reverb: {network: large.yaml, ffm: custom, gain: -9}",
                                     "reverb: {gain: -9}, big: {network: large.yaml, ffm: custom}"])
def test_a_reload_that_is_too_large_changes_nothing(start_capped, reverbs):
    daemon = start_capped()
    with daemon.connect() as client:
        before = client.ok("/reverb")
        verdict = reload(daemon, f"reverbs: {{{reverbs}}}")
        assert "not reloaded" in verdict and "not enough memory" in verdict
        assert client.ok("/reverb") == before
        client.ok("impulse")
        wait_until(lambda: level(client) > -80)
        assert "not reloaded" not in reload(daemon, "reverbs: {reverb: {decay: 7}}")
        assert client.get("decay") == "7"


def test_a_change_that_is_too_large_is_taken_back_and_mute_is_not(start_capped, tmp_path):
    wavfile.write(tmp_path / "in.wav", 48000, noise(48000))
    daemon = start_capped("--set", "decay=0.2", "--input-file", tmp_path / "in.wav")
    with daemon.connect() as client:
        wait_until(lambda: level(client) > -30)
        for command in ("ffm custom", "mute on", "sync"):
            client.ok(command)
        assert [client.get(name) for name in ("ffm", "/status/reverb/ffm", "mute")] == [
            "velvet", "velvet", "1"]
        assert "a change could not be prepared" in daemon.log
        wait_until(lambda: level(client) < -50)
    daemon.stop()
    assert saved_sound(daemon.state_dir)["ffm"] == "velvet"


def test_a_fade_to_a_sound_that_is_too_large_is_taken_back_whole(start_capped):
    daemon = start_capped()
    presets = Path(daemon.state_dir) / "presets"
    presets.mkdir(parents=True, exist_ok=True)
    (presets / "large.yaml").write_text("format: 2\nffm: custom\ndecay: 9\n")
    reload(daemon, "reverbs: {reverb: {network: large.yaml}}")
    with daemon.connect() as client:
        client.ok("fade preset large 600")
        client.ok("sync")
        assert [client.get(name) for name in ("ffm", "decay")] == ["velvet", "2.4"]


def test_clear_needs_no_room_for_a_second_network(start_capped):
    daemon = start_capped("--set", "ffm=custom", "--set", "decay=100", "--set", "decay_high=1")
    with daemon.connect() as client:
        for _ in range(2):
            client.ok("impulse")
            wait_until(lambda: level(client) > -70)
            client.ok("clear")
            client.ok("sync")
            wait_for_frames(client, 3 * 48000)  # the meter falls by 120 dB, a tail by 2
            assert level(client) < -80
        assert client.get("/status/reverb/ffm") == "custom"
