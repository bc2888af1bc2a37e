"""Flags, exit statuses, signals and the built-in clock."""

import re
import signal
import socket

import numpy as np
import pytest
from scipy.io import wavfile

from harness import FFDND, ROOT, run
from listening import check_outage, check_clean_stop, noise, read_wav, wait_for_frames


@pytest.fixture
def fails(environment):
    """Checks that ffdnd ends with this status and one line, and returns that line."""
    def check(status, *arguments):
        result = run(FFDND, "--audio", "clock", "--port", 0, *arguments, status=status,
                     env=environment)
        (line,) = result.stderr.splitlines()
        return line
    return check


def test_help_has_examples_and_version_matches_status(client):
    assert "nc -N localhost 7770" in run(FFDND, "--help").stdout
    assert run(FFDND, "--version").stdout == f"ffdnd {client.get('/status/version')}\n"


@pytest.mark.parametrize("arguments, cause", [
    (["--loud"], "--loud"), (["--audio", "oss"], "oss"), (["--rate", "100"], "8000 to 192000"),
    (["--block", "0x10"], "whole number"), (["--port", "70000"], "65535"),
    (["--log-level", "chatty"], "chatty"), (["--config", ""], "empty"),
    (["--set", "decy=2"], "decay"), (["--set", "decay=900"], "0.1 to 100"),
    (["--preset", "hal"], "hall"), (["--set", "decay=1", "stray"], "stray"),
])
def test_bad_flags(fails, arguments, cause):
    assert cause in fails(2, *arguments)


def test_a_bad_configuration(fails, tmp_path):
    file = tmp_path / "bad.yaml"
    assert "bad.yaml" in fails(78, "--config", file)
    file.write_text("audio:\n  sample_rat: 48000\n")
    assert re.search(r"bad.yaml:2: .*sample_rate", fails(78, "--config", file))
    assert "bad.yaml:2" in fails(78, "--config", file, "--check")


def test_check_starts_nothing_and_writes_nothing(daemon, environment, tmp_path):
    (tmp_path / "good.yaml").write_text(f"control: {{port: {daemon.port}}}")
    result = run(FFDND, "--config", tmp_path / "good.yaml", "--check", "--state-dir",
                 tmp_path / "other", env=environment)
    assert "good.yaml is valid" in result.stdout
    assert not (tmp_path / "other").exists()


def test_a_busy_port_spares_the_output_file(fails, tmp_path):
    (tmp_path / "take.wav").write_text("precious")
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = busy.getsockname()[1]
        assert str(port) in fails(1, "--port", port, "--output-file", tmp_path / "take.wav")
    assert (tmp_path / "take.wav").read_text() == "precious"


def test_bad_sound_files(fails, tmp_path):
    file = tmp_path / "in.wav"
    assert "in.wav" in fails(1, "--input-file", file)
    wavfile.write(file, 48000, noise(0))
    assert "in.wav" in fails(1, "--input-file", file)
    wavfile.write(file, 48000, noise(100))
    assert "both" in fails(1, "--input-file", file, "--output-file", file)
    assert "take.wav" in fails(1, "--output-file", file / "take.wav", "--log-level", "error")


def test_a_name_cannot_forge_a_log_line(fails, tmp_path):
    assert "forged" in fails(78, "--config", tmp_path / "a\n<3>forged")


def test_with_no_sound_card_it_says_so_briefly_and_keeps_working(start_daemon):
    daemon = start_daemon(audio=None)
    daemon.wait_for_log("no sound device.*built-in clock.*\n.*--list-devices")
    with daemon.connect() as client:
        check_outage(daemon, client)
        assert len(daemon.lines_not_by_chance) <= 5
        check_clean_stop(daemon, client)


def test_the_clock_runs_at_the_rate_and_block_asked_for(start_daemon):
    with start_daemon("--rate", 44100, "--block", 61).connect() as client:
        status = dict(line.split(" ", 1) for line in client.ok("/status"))
        assert [status[f"/status/{name}"] for name in ("audio", "api", "sample_rate", "block")] == [
            "running", "clock", "44100", "61"]
        wait_for_frames(client, 4410)


def test_the_input_file_loops_at_its_own_rate_into_the_output_file(start_daemon, tmp_path):
    loop = noise(1000)[:, 0]
    wavfile.write(tmp_path / "in.wav", 44100, loop)
    daemon = start_daemon("--input-file", tmp_path / "in.wav",
                          "--output-file", tmp_path / "out.wav",
                          "--set", "mix=0", "--block", 3000)
    with daemon.connect() as client:
        wait_for_frames(client, 10000)
    daemon.stop()
    rate, recorded = wavfile.read(tmp_path / "out.wav")
    assert rate == 44100
    assert np.array_equal(recorded[:10000], np.tile(loop, (2, 10)).T)


@pytest.mark.parametrize("signal_number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_fades_out_and_saves_the_sound(start_daemon, tmp_path, signal_number):
    wavfile.write(tmp_path / "in.wav", 48000, np.full(100, 0.5, np.float32))
    daemon = start_daemon("--input-file", tmp_path / "in.wav",
                          "--output-file", tmp_path / "out.wav",
                          "--set", "mix=0")
    with daemon.connect() as client:
        wait_for_frames(client, 4800)
        client.ok("decay 7")
    daemon.stop(signal_number)
    level = read_wav(tmp_path / "out.wav")[:, 0]
    assert (level[0], level[-1]) == (0.5, 0)
    assert np.abs(np.diff(level)).max() < 0.002

    with start_daemon().connect() as client:
        assert (client.get("decay"), client.get("mix")) == ("7", "0")


def test_sync_answers_once_the_change_sounds(client):
    for kind in ("scalar", "dense", "velvet"):
        client.ok(f"ffm {kind}")
        client.ok("sync")
        assert client.get("/status/reverb/ffm") == kind


def test_a_reverb_may_still_be_named_driver(start_daemon):
    daemon = start_daemon(config="reverbs: {driver: {decay: 3}}")
    with daemon.connect() as client:
        assert client.get("/driver/decay") == "3"
        assert client.get("/status/driver/ffm") == "velvet"
    assert "/status/driver is the reverb's" in daemon.log


def test_every_message_in_the_troubleshooting_page_is_one_of_the_daemons():
    page = (ROOT / "docs/troubleshooting.md").read_text().partition("## Messages")[2]
    cells = re.findall(r"^\| (`.*?) \|", page, re.M)
    phrases = [phrase.strip() for cell in cells for message in re.findall("`(.*?)`", cell)
               for phrase in message.split("…")]
    source = "".join(file.read_text() for file in (ROOT / "server").rglob("*.cpp"))
    source = re.sub(r'"\s+"', "", source)  # joins the lines of a long string
    assert len(cells) > 20
    assert [phrase for phrase in phrases if phrase not in source] == []
