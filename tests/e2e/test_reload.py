"""SIGHUP applies a changed configuration, and restarts only what it must."""

import signal
import socket

import numpy as np
import pytest
from scipy.io import wavfile

from harness import FFDND, run, wait_until
from listening import noise, read_wav, wait_for_frames


def reload(daemon, config):
    """Returns the log's verdict."""
    def verdicts():
        return [line for line in daemon.log.splitlines() if "reloaded" in line]

    before = len(verdicts())
    (daemon.state_dir.parent / "ffdnd.yaml").write_text(config)
    daemon.process.send_signal(signal.SIGHUP)
    return wait_until(lambda: verdicts()[before:])[0]


def test_sound_parameters_change_with_no_gap(start_daemon, tmp_path):
    loop = noise(1000)
    wavfile.write(tmp_path / "in.wav", 48000, loop)
    daemon = start_daemon("--input-file", tmp_path / "in.wav",
                          "--output-file", tmp_path / "out.wav",
                          config="reverbs: {reverb: {mix: 0, decay: 2, size: 20}}")
    with daemon.connect() as client:
        client.ok("size 30")
        reload(daemon, "reverbs: {reverb: {mix: 0, decay: 5, size: 20, ffm: dense}}")
        client.ok("sync")
        assert [client.get(name) for name in ("decay", "size", "/status/reverb/ffm")] == [
            "5", "30", "dense"]
        wait_for_frames(client, 4800)
        frames = int(client.number("/status/frames"))
    daemon.stop()
    assert np.array_equal(read_wav(tmp_path / "out.wav")[:frames], np.resize(loop, (frames, 2)))


@pytest.mark.parametrize("fault", ["decay: 900", "preset: nowhere", "network: missing.yaml", "["])
def test_a_bad_file_leaves_everything_as_it_was(start_daemon, fault):
    daemon = start_daemon(config="reverbs: {reverb: {size: 20}}")
    with daemon.connect() as client:
        before = client.ok("/reverb")
        verdict = reload(daemon, f"audio: {{sample_rate: 96000}}\nreverbs:\n  reverb:\n"
                                 f"    size: 5\n    {fault}\n")
        assert "not reloaded" in verdict and ".yaml" in verdict
        assert client.ok("/reverb") == before
        assert client.get("/status/sample_rate") == "48000"
        wait_for_frames(client, 4800)


@pytest.mark.parametrize("config, status, cause", [
    (f"control: {{feedback: {[f'127.0.0.1:{9000 + n}' for n in range(65)]}}}", 78, "at most 64"),
    ("reverbs: {reverb: {preset: nowhere}}", 78, "no preset 'nowhere'"),
    ("reverbs: {reverb: {ffm: custom}}", 78, "needs a 'network' key"),
])
def test_check_a_start_and_a_reload_agree(start_daemon, environment, tmp_path, config, status,
                                          cause):
    daemon = start_daemon(config="")
    verdict = reload(daemon, config)
    assert "not reloaded" in verdict and cause in verdict
    for flags in ([], ["--check"]):
        result = run(FFDND, "--config", tmp_path / "ffdnd.yaml", "--state-dir", daemon.state_dir,
                     "--audio", "clock", "--port", 0, *flags, env=environment, status=status)
        assert cause in result.stderr


def test_check_only_warns_of_a_state_directory_that_nobody_named(environment, tmp_path):
    (tmp_path / "ffdnd.yaml").write_text("reverbs: {reverb: {preset: Stage}}")
    check = (FFDND, "--config", tmp_path / "ffdnd.yaml", "--check")
    assert "no preset 'Stage'" in run(*check, env=environment).stderr
    run(*check, env=environment | {"STATE_DIRECTORY": str(tmp_path)}, status=78)

    (tmp_path / "state.yaml").write_text("format: 99\n")
    assert "newer" in run(FFDND, "--check", "--state-dir", tmp_path, env=environment,
                          status=78).stderr


def test_fades_and_undo_go_on_unless_the_file_sets_their_value(start_daemon):
    daemon = start_daemon(config="reverbs: {reverb: {mix: 1}}")
    with daemon.connect() as client:
        for command in ("preset plate", "decay 9", "gain -40", "fade gain 0 3600",
                        "fade mix 0 3600"):
            client.ok(command)
        reload(daemon, "reverbs: {reverb: {mix: 0.5}}")
        assert client.get("mix") == "0.5"
        gain = client.number("gain")
        assert gain < -38
        wait_until(lambda: client.number("gain") > gain)
        client.ok("undo")
        assert client.get("status/edited") == "0"


def test_a_reverb_that_returns_has_its_last_sound(start_daemon):
    start_daemon("--set", "drums/decay=7", config="reverbs: {reverb: {}, drums: {}}").stop()
    daemon = start_daemon("--fresh", config="")
    with daemon.connect() as client:
        for last, then in (("7", "decay 8"), ("8", "freeze on"), ("8", "decay 9")):
            reload(daemon, "reverbs: {reverb: {}, drums: {}}")
            assert (client.get("drums/decay"), client.get("drums/freeze")) == (last, "0")
            client.ok(f"drums/{then}")
            reload(daemon, "")


def test_a_recording_that_goes_on_in_a_new_file_replaces_none(start_daemon, tmp_path):
    (tmp_path / "take-2.wav").write_text("precious")
    daemon = start_daemon("--output-file", tmp_path / "take.wav", config="")
    reload(daemon, "audio: {sample_rate: 44100}")
    daemon.wait_for_log("recording to .*take-3.wav")
    assert (tmp_path / "take-2.wav").read_text() == "precious"


def test_a_new_port_is_taken_and_a_busy_one_changes_nothing(start_daemon, spare_port):
    daemon = start_daemon(config="control: {port: 0}", port=None)
    with daemon.connect() as client:
        with socket.create_server(("127.0.0.1", spare_port)):
            config = f"control: {{port: {spare_port}}}\nreverbs: {{reverb: {{decay: 9}}}}"
            assert "not reloaded" in reload(daemon, config)
            assert client.get("decay") != "9"
    assert "not reloaded" not in reload(daemon, config)
    assert f"listening on 127.0.0.1:{spare_port}" in daemon.log
    daemon.port = spare_port
    with daemon.connect() as client:
        assert client.get("decay") == "9"


def test_reverbs_and_rate_change_while_clients_stay(start_daemon):
    daemon = start_daemon(config="reverbs: {vocals: {}}")
    with daemon.connect() as client:
        client.ok("decay 7")
        reload(daemon, "audio: {sample_rate: 96000, block: 64}\n"
                       "reverbs: {drums: {inputs: [3], outputs: [3, 4], ffm: scalar}, vocals: {}}")
        client.ok("/drums/impulse")
        client.ok("sync")
        assert client.get("/vocals/decay") == "7"
        assert client.get("/status/drums/ffm") == "scalar"
        assert (client.get("/status/sample_rate"), client.get("/status/block")) == ("96000", "64")
        wait_until(lambda: client.number("/status/drums/level_out") > -100)

        reload(daemon, "reverbs: {vocals: {}}")
        client.ok("sync")
        assert client.send("/drums/decay")[0].startswith("ERR unknown")


def test_flags_still_win_after_a_reload(start_daemon):
    daemon = start_daemon("--rate", 44100, config="")
    reload(daemon, "audio: {sample_rate: 96000, api: jack}")
    with daemon.connect() as client:
        assert (client.get("/status/sample_rate"), client.get("/status/audio")) == (
            "44100", "running")


def test_a_burst_of_reloads_ends_on_the_last_file(start_daemon, tmp_path):
    daemon = start_daemon(config="")
    with daemon.connect() as client:
        for count in [*range(1, 17), 2]:
            reverbs = ", ".join(f"r{number}: {{lines: 4}}" for number in range(count))
            (tmp_path / "next.yaml").write_text(f"reverbs: {{{reverbs}}}")
            (tmp_path / "next.yaml").rename(tmp_path / "ffdnd.yaml")
            daemon.process.send_signal(signal.SIGHUP)
            client.ok("impulse")
        reload(daemon, "reverbs: {last: {ffm: delay}}")
        wait_until(lambda: client.send("/last/ffm")[-1] == "OK")
        client.ok("sync")
        assert client.get("/status/last/ffm") == "delay"


def test_without_a_file_it_reads_the_presets_again(daemon, client):
    client.ok("save mine")
    presets = daemon.state_dir / "presets"
    (presets / "mine.yaml").rename(presets / "yours.yaml")
    reload(daemon, "")
    listed = client.ok("presets")
    assert "/presets yours" in listed and "/presets mine" not in listed


def test_an_output_that_is_listed_twice_fails_a_check_but_still_plays(start_daemon, environment,
                                                                      tmp_path):
    slip = "ffdnd.yaml:1: outputs lists channel 2 more than once"
    daemon = start_daemon(config="reverbs: {reverb: {outputs: [1, 2, 2]}}")
    assert slip in daemon.log
    assert slip in run(FFDND, "--check", "--config", tmp_path / "ffdnd.yaml", env=environment,
                       status=78).stderr
