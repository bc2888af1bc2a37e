"""The built daemon on a real JACK server, with its loop closed through a simulated room."""

import signal
import subprocess
import urllib.request
from contextlib import contextmanager

import numpy as np
import pytest

from harness import BUILD, wait_until
from listening import wait_for_audio
from sound_servers import Jack

SPACE = "  space: {inputs: [1], outputs: [1, 2], howl_guard: on}\n"
CONFIG = "audio: {connect: false}\nreverbs:\n" + SPACE
REDUCTION = "/status/space/howl_reduction"


@contextmanager
def room(jack, over_db):
    """Gives a function that waits for so many seconds of sound, and returns the peaks in dBFS."""
    with subprocess.Popen([BUILD / "tests/bin/jack_room", str(over_db)], env=jack.env,
                          stdout=subprocess.PIPE) as program:
        try:
            yield lambda seconds: 20 * np.log10(
                [float(program.stdout.readline()) + 1e-10 for _ in range(round(20 * seconds))])
        finally:
            program.terminate()


def test_a_howl_is_stopped_told_and_remembered(tmp_path, environment, start_daemon):
    jack = Jack(tmp_path, environment)
    try:
        jack.start(rate=16000)
        daemon = start_daemon(audio="jack", config=CONFIG)
        with daemon.connect() as client:
            wait_for_audio(client, "running")
            assert client.number(REDUCTION) == 0
            with room(jack, 8) as listen:
                peaks = listen(16)
            assert peaks.max() > -20 and np.count_nonzero(peaks > -20) * 0.05 <= 2
            assert peaks[10 * 20:].max() < -45
            assert client.number(REDUCTION) >= 5
        daemon.wait_for_log(r"howl: 'space' fed back .* holds it down by \d+ dB")
        with urllib.request.urlopen(f"http://localhost:{daemon.port}/server/metrics") as reply:
            metrics = reply.read().decode()
        assert 'ffdnd_events_total{kind="howl"} 0' not in metrics
        assert 'ffdnd_reverb_howl_reduction_decibels{reverb="space"} ' in metrics

        wait_until(lambda: "howl_ceilings" in (daemon.state_dir / "state.yaml").read_text())
        daemon.kill()
        daemon = start_daemon(audio="jack", config=CONFIG)
        with daemon.connect() as client:
            wait_for_audio(client, "running")
            assert client.number(REDUCTION) >= 5
            client.ok("howl_guard off")
            assert client.number(REDUCTION) == 0
            with room(jack, 8) as listen:
                assert listen(8)[-20:].min() > -20
        daemon.wait_for_log("sustained limiting: the output of 'space'")
    finally:
        jack.stop()


@pytest.fixture
def held_daemon(start_daemon):
    daemon = start_daemon(config=CONFIG)
    with daemon.connect() as client:
        client.ok("gain -3")
    daemon.stop()
    with (daemon.state_dir / "state.yaml").open("a") as state:
        state.write("    howl_ceilings: {wet: -12}\n")
    return start_daemon(config=CONFIG)


def test_the_ceiling_stays_whatever_is_played(held_daemon):
    with held_daemon.connect() as client:
        for command, reduction in [("preset plate", 9), ("undo", 9), ("gain 0", 12),
                                   ("gain -20", 0), ("gain -6", 6), ("panic", 6), ("resume", 6)]:
            client.ok(command)
            assert client.number(REDUCTION) == reduction, command
        client.ok("howl_guard off; howl_guard on")
        assert client.read_line() == "OK"
        assert client.number(REDUCTION) == 0
    wait_until(lambda: "howl_ceilings" not in (held_daemon.state_dir / "state.yaml").read_text())


def test_the_ceiling_outlasts_a_new_engine_and_a_reverb_that_was_left_out(held_daemon, tmp_path):
    def reload(reverbs):
        before = held_daemon.log.count("reloaded ")
        (tmp_path / "ffdnd.yaml").write_text("reverbs:\n" + reverbs)
        held_daemon.process.send_signal(signal.SIGHUP)
        wait_until(lambda: held_daemon.log.count("reloaded ") > before)

    other = "  other: {outputs: [3, 4], howl_guard: on}\n"
    with held_daemon.connect() as client:
        reload(other + SPACE)
        assert client.number(REDUCTION) == 9
        assert client.number("/status/other/howl_reduction") == 0
        reload(other)
        reload(SPACE)
        assert client.number(REDUCTION) == 9


def test_the_ceiling_follows_the_name_when_like_reverbs_change_places(start_daemon, tmp_path):
    twin = SPACE.replace("space", "twin")
    daemon = start_daemon(config="reverbs:\n" + twin + SPACE)
    daemon.stop()
    state = daemon.state_dir / "state.yaml"
    state.write_text(state.read_text().replace(
        '  "space":\n', '  "space":\n    howl_ceilings: {wet: -12}\n'))
    daemon = start_daemon(config="reverbs:\n" + twin + SPACE)
    (tmp_path / "ffdnd.yaml").write_text("reverbs:\n" + SPACE + twin)
    daemon.process.send_signal(signal.SIGHUP)
    daemon.wait_for_log("reloaded ")
    with daemon.connect() as client:
        assert client.number(REDUCTION) == 12
        assert client.number("/status/twin/howl_reduction") == 0
