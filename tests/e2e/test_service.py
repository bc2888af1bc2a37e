"""What systemd sees: the units, the notifications and the log's priorities."""

import os
import re
import signal
import subprocess

import pytest

from harness import FFDND, PATIENCE, ROOT, run
from notify import NotifySocket

SYSTEM_UNIT = ROOT / "systemd/ffdnd.service"


@pytest.fixture
def systemd(tmp_path, environment):
    with NotifySocket(tmp_path, environment, watchdog_seconds=0.4) as socket:
        yield socket


def test_ready_watchdog_reloading_and_stopping_come_in_order(systemd, start_daemon, tmp_path):
    daemon = start_daemon(config="")
    assert (f"STATUS=Audio is running on the built-in clock; listening on 127.0.0.1:{daemon.port}"
            in systemd.wait_for("READY=1"))
    for _ in range(3):
        systemd.wait_for("WATCHDOG=1")

    # A bad file must end the reload too, or systemctl would wait for ever.
    for config in ("reverbs: {reverb: {decay: 3}}", "nonsense: 1"):
        (tmp_path / "ffdnd.yaml").write_text(config)
        daemon.process.send_signal(signal.SIGHUP)
        *before, reloading = systemd.wait_for("RELOADING=1")
        assert "READY=1" not in before
        assert re.fullmatch(r"RELOADING=1\nMONOTONIC_USEC=\d+", reloading)
        systemd.wait_for("READY=1")
        with daemon.connect() as client:
            assert client.get("decay") == "3"

    daemon.stop()
    systemd.wait_for("STOPPING=1")


def test_it_is_ready_without_a_sound_card_and_says_that_it_waits(systemd, start_daemon):
    start_daemon(audio="alsa")
    assert any("waiting for a sound device" in line for line in systemd.wait_for("READY=1"))
    systemd.wait_for("WATCHDOG=1")


def test_the_state_goes_where_systemd_says(start_daemon, environment, tmp_path):
    environment["STATE_DIRECTORY"] = str(tmp_path / "var")
    start_daemon("--set", "decay=7", state_dir=None).stop()
    assert "decay: 7" in (tmp_path / "var/state.yaml").read_text()


def test_levels_reach_the_journal_as_priorities(environment, tmp_path):
    (tmp_path / "ffdnd.yaml").write_text("")
    reading, writing = os.pipe()
    stream = os.fstat(writing)
    environment["JOURNAL_STREAM"] = f"{stream.st_dev}:{stream.st_ino}"
    command = [FFDND, "--port", "0", "--config", tmp_path / "ffdnd.yaml"]
    with open(reading) as journal, subprocess.Popen(command, env=environment,
                                                    stderr=writing) as daemon:
        lines = []

        def line_with(words):
            while not (found := [line for line in lines if words in line]):
                lines.append(next(journal))
            return found[0]

        os.close(writing)
        try:
            assert line_with("no sound device").startswith("<4>no sound device")
            assert line_with("listening on").startswith("<6>listening on")
            (tmp_path / "ffdnd.yaml").write_text("nonsense: 1")
            daemon.send_signal(signal.SIGHUP)
            assert line_with("not reloaded").startswith("<3>not reloaded")
        finally:
            daemon.terminate()
        assert daemon.wait(PATIENCE) == 0


def test_the_system_unit_is_hardened_but_leaves_the_lan_and_real_time_open():
    report = run("systemd-analyze", "security", "--offline=true", SYSTEM_UNIT).stdout
    assert float(re.search(r"Overall exposure level for \S+ ([\d.]+)", report)[1]) <= 2.5
    for words in ("may acquire realtime scheduling", "may allocate Internet sockets",
                  "does not define an IP address allow list", "@resources is included",
                  "has access to other users", "char-alsa:rw"):
        assert words in report
