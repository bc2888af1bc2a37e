"""The daemon outlives a JACK server that comes late, dies, changes or freezes."""

import signal

import pytest

from harness import wait_until
from listening import (check_clean_stop, check_outage, plays_like_offline, read_wav,
                       wait_for_audio, wait_for_frames)
from notify import NotifySocket
from sound_servers import Jack

SOUND = {"ffm": "hadamard", "decay": 4}
USER_CONNECTION = ("system:capture_1", "ffdnd:inport 1")


@pytest.fixture
def daemon(jack, start_daemon):
    return start_daemon(audio="jack")


@pytest.fixture
def client(client):
    wait_for_audio(client, "running")
    for name, value in SOUND.items():
        client.ok(f"{name} {value}")
    return client


def check_recovery(jack, daemon, client, rate=48000, period=256):
    wait_for_audio(client, "running", api="jack", sample_rate=rate, block=period)
    assert jack.has_daemon_on_system_ports()
    assert plays_like_offline(jack, client, rate, **SOUND)
    assert len(daemon.lines_not_by_chance) <= 12


def test_the_server_appears_after_the_daemon(sound_server, start_daemon):
    jack = sound_server(Jack)
    daemon = start_daemon("--set", "ffm=hadamard", "--set", "decay=4", audio="jack")
    with daemon.connect() as client:
        check_outage(daemon, client)
        jack.start()
        check_recovery(jack, daemon, client)


def test_the_server_is_killed_and_restarted_also_at_another_rate(jack, daemon, client):
    jack.kill()
    check_outage(daemon, client)
    jack.start()
    check_recovery(jack, daemon, client)

    jack.process.terminate()
    jack.process.wait()
    jack.start(rate=44100)
    check_recovery(jack, daemon, client, rate=44100)


def test_the_period_changes(jack, daemon, client):
    jack.tool("jack_connect", *USER_CONNECTION)
    wait_for_frames(client, 9600)
    jack.tool("jack_bufsize", "512")
    check_recovery(jack, daemon, client, period=512)
    assert USER_CONNECTION in jack.connections()
    assert daemon.log.count("audio is running") == 1
    assert "lost" not in daemon.log


def test_the_server_is_frozen_and_thawed(jack, daemon, client):
    jack.tool("jack_connect", *USER_CONNECTION)
    jack.freeze()
    check_outage(daemon, client)
    jack.thaw()
    wait_for_audio(client, "running")
    assert USER_CONNECTION in jack.connections()
    check_recovery(jack, daemon, client)


def test_the_server_is_frozen_and_then_killed(jack, daemon, client):
    jack.freeze()
    wait_for_audio(client, "waiting")
    jack.kill()
    jack.start()
    check_recovery(jack, daemon, client)


@pytest.mark.parametrize("fault", ["kill", "freeze", "period"])
@pytest.mark.parametrize("noticed", [False, True])
def test_sigterm_ends_it_after_a_fault(jack, daemon, client, fault, noticed):
    if fault == "period":
        jack.tool("jack_bufsize", "512")
    else:
        getattr(jack, fault)()
    if noticed:
        daemon.wait_for_log("blocks of 512" if fault == "period" else "lost 'system' on JACK")
    check_clean_stop(daemon, client)


def test_it_starts_and_stops_beside_a_frozen_server(jack, start_daemon):
    jack.freeze()
    daemon = start_daemon(audio="jack")
    with daemon.connect() as client:
        assert client.get("/status/audio") == "waiting"
        check_clean_stop(daemon, client)


def test_the_watchdog_goes_unfed_while_nothing_drives_the_engine(jack, start_daemon, environment):
    with NotifySocket(jack.folder, environment, watchdog_seconds=0.2) as systemd:
        daemon = start_daemon(audio="jack")
        systemd.wait_for("STATUS=Audio is running on JACK")
        systemd.wait_for("WATCHDOG=1")
        jack.freeze()
        systemd.drop_unread()
        # The clock takes over after 20 looks, each of which could have fed it.
        meanwhile = systemd.wait_for("STATUS=Audio is waiting")
        assert meanwhile.count("WATCHDOG=1") < 10
        systemd.wait_for("WATCHDOG=1")
        jack.thaw()
        systemd.wait_for("STATUS=Audio is running on JACK")
        daemon.stop()


def test_a_recording_goes_on_in_a_new_file_at_another_rate(jack, start_daemon, tmp_path):
    daemon = start_daemon("--output-file", tmp_path / "take.wav", audio="jack")
    with daemon.connect() as client:
        wait_for_audio(client, "running")
        wait_for_frames(client, 4800)
        jack.kill()
        jack.start(rate=96000)
        wait_for_audio(client, "running", sample_rate=96000)
        wait_for_frames(client, 4800)
    daemon.stop()
    assert len(read_wav(tmp_path / "take.wav")) >= 4800
    assert len(read_wav(tmp_path / "take-2.wav")) >= 4800


def test_a_reload_reopens_the_stream_only_if_it_must(jack, start_daemon, tmp_path):
    def reload(config):
        reloads = daemon.log.count("reloaded")
        (tmp_path / "ffdnd.yaml").write_text(config)
        daemon.process.send_signal(signal.SIGHUP)
        wait_until(lambda: daemon.log.count("reloaded") > reloads)
        client.ok("sync")

    daemon = start_daemon(audio="jack", config="reverbs: {reverb: {}}")
    with daemon.connect() as client:
        wait_for_audio(client, "running")
        jack.tool("jack_connect", *USER_CONNECTION)
        reload("reverbs: {reverb: {decay: 1}, second: {mute: on}}")
        assert USER_CONNECTION in jack.connections()
        assert plays_like_offline(jack, client, decay=1)

        reload("audio: {name: stage}")
        wait_until(lambda: "stage:outport 0" in jack.tool("jack_lsp"))
        assert "ffdnd:" not in jack.tool("jack_lsp")
