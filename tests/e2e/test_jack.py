"""The built daemon on a real JACK server."""

import subprocess

import numpy as np
import pytest

from flood import flood
from harness import FFDND, run, wait_until
from listening import (error_after_alignment, impulse, noise, offline_response,
                       plays_like_offline, silence_tail, wait_for_audio, wait_for_frames)
from sound_servers import Jack


@pytest.fixture
def daemon(jack, start_daemon):
    daemon = start_daemon(audio="jack")
    with daemon.connect() as client:
        wait_for_audio(client, "running")
    return daemon


def test_an_impulse_comes_back_as_ffdn_ir_and_real_clients_change_it(jack, daemon, client):
    def response():
        silence_tail(client)
        return jack.play(impulse(26000))

    def error(heard, **settings):
        return error_after_alignment(heard, offline_response(jack.folder, 24000, **settings))

    def send_osc(address, tag, value):
        run("oscsend", "localhost", daemon.port, address, tag, value)
        wait_until(lambda: client.get(address) == value)

    assert error(jack.play(impulse(26000))) < 1e-5

    reply = run("nc", "-N", "localhost", daemon.port, input="ffm scalar\ndecay 0.5\n").stdout
    assert reply == "OK\nOK\n"
    heard = response()
    assert error(heard, ffm="scalar", decay=0.5) < 1e-5
    assert error(heard) > 1e-3

    send_osc("/reverb/ffm", "s", "dense")
    send_osc("/reverb/decay", "f", "6")
    heard = response()
    assert error(heard, ffm="dense", decay=6) < 1e-5
    assert error(heard, ffm="scalar", decay=0.5) > 1e-3


def test_status_and_log_describe_the_stream(jack, daemon, client):
    assert jack.has_daemon_on_system_ports()
    wait_for_audio(client, "running", api="jack", driver="native", sample_rate=48000, block=256,
                   realtime=0)
    assert client.number("/status/latency_ms") >= 256 / 48
    assert "no real-time priority" in daemon.log and "jackd -R" in daemon.log
    wait_until(lambda: 0 < client.number("/status/load") <= client.number("/status/load_peak"))


def test_asked_for_rtaudio_it_plays_natively_and_says_why(jack, start_daemon):
    daemon = start_daemon("--driver", "rtaudio", audio="jack")
    with daemon.connect() as client:
        wait_for_audio(client, "running", api="jack", driver="native")
        assert jack.has_daemon_on_system_ports()
        assert plays_like_offline(jack, client)
    assert "RtAudio can't follow a change of JACK's period" in daemon.log


def test_the_daemon_stands_in_for_no_function_of_a_sound_library():
    symbols = run("nm", "--dynamic", "--defined-only", FFDND).stdout.split()
    assert not [name for name in symbols if name.startswith(("jack_", "pa_", "snd_"))]


def test_sigterm_fades_out_what_the_device_plays(jack, daemon, client):
    def stop(_):
        wait_until(lambda: client.number("/status/reverb/level_out") > -7)
        daemon.stop()

    client.ok("mix 0")
    client.ok("sync")
    wait_for_frames(client, 9600)
    level = jack.play(np.full((72000, 2), 0.5), stop)[:, 0]
    level = level[np.argmax(level):]
    assert (level[0], level[-1]) == (0.5, 0)
    assert np.abs(np.diff(level)).max() < 0.002


def test_freewheeling_is_no_fault(jack, daemon, client):
    jack.tool("jack_freewheel", "y")
    wait_for_frames(client, 20 * 48000)
    jack.tool("jack_freewheel", "n")
    assert plays_like_offline(jack, client)
    assert "lost" not in daemon.log


def test_the_output_stays_exact_under_a_flood(jack, daemon, client, ffdn):
    played = noise(4 * 48000)
    expected = ffdn.render(played, "--set", "decay=10", "--tail", 0)[:-2048]
    client.ok("decay 10")
    assert np.abs(expected).max() > 0.01

    replies = []
    while sum(replies) < 100_000:  # a slow machine needs more than one take for so many bytes
        silence_tail(client)
        heard = jack.play(played, lambda playing: replies.append(flood(daemon.port, 200, playing)))
        assert replies[-1] > 0
        assert error_after_alignment(heard, expected) < 1e-20
    assert client.get("decay") == "10"
    refusals = daemon.log.count(": refused ")
    assert len([line for line in daemon.lines_not_by_chance if ": refused " not in line]) < 20
    # Four kinds of 21 events, each with its first line and up to three counts.
    assert 0 < refusals <= 4 * 21 * 4


def test_auto_mutes_an_input_that_nobody_chose_until_it_is_opened(sound_server, start_daemon):
    jack = sound_server(Jack)
    # A run without any device decides nothing.
    first = start_daemon("--set", "decay=3", audio=None)
    with first.connect() as client:
        assert client.get("mute") == "0"
    first.stop()

    jack.start()
    second = start_daemon(audio=None)
    with second.connect() as client:
        wait_for_audio(client, "running", api="jack")
        assert not jack.play(noise(12000)).any()
        advice = second.wait_for_log(r"When it is safe: (.*)")[1]
        assert subprocess.check_output(advice, shell=True) == b"OK\n"
        assert plays_like_offline(jack, client, decay=3)
    second.stop()

    with start_daemon(audio=None).connect() as client:
        wait_for_audio(client, "running", api="jack")
        assert client.get("mute") == "0"


def test_auto_also_mutes_an_input_that_appears_later(sound_server, start_daemon):
    jack = sound_server(Jack)
    daemon = start_daemon(audio=None, config="reverbs: {vocals: {}, drums: {mute: off}}")
    jack.start()
    with daemon.connect() as client:
        wait_for_audio(client, "running", api="jack")
        assert (client.get("vocals/mute"), client.get("drums/mute")) == ("1", "0")
    assert "echo 'vocals/mute off'" in daemon.log


def test_a_named_input_is_not_muted_and_one_input_feeds_both(sound_server, start_daemon):
    jack = sound_server(Jack)
    jack.start(inputs=1)
    with start_daemon(audio=None, config="audio: {input: SYS, name: hall}").connect() as client:
        wait_for_audio(client, "running", api="jack")
        assert client.get("mute") == "0"
    assert [port for port in jack.tool("jack_lsp").splitlines() if "inport" in port] == [
        "hall:inport 0"]


def test_unconnected_ports_need_no_counterpart(jack, start_daemon):
    daemon = start_daemon(audio="jack", config="""
        audio: {connect: false}
        reverbs: {a: {mix: 0}, b: {inputs: [3], outputs: [5, 6]}}""")
    with daemon.connect() as client:
        wait_for_audio(client, "running")
    assert not jack.connections()
    assert "ffdnd:outport 5" in jack.tool("jack_lsp")
    heard = jack.play(impulse(4096))
    assert heard.max() == 0.5


@pytest.mark.parametrize("config, message", [
    ("audio: {output: Scarlett}", "JACK has no output 'Scarlett'; it has 'system'"),
    ("reverbs: {a: {outputs: [3, 4]}}", "'system' has 2 outputs, but the reverbs use output 4"),
])
def test_a_device_that_wont_do_is_explained(jack, start_daemon, config, message):
    daemon = start_daemon(audio="jack", config=config)
    daemon.wait_for_log("error: .*" + message)
    with daemon.connect() as client:
        assert client.get("/status/audio") == "waiting"


def test_list_devices(jack, environment):
    listing = run(FFDND, "--list-devices", env=environment)
    assert "'system': 2 inputs, 2 outputs, 48000 Hz, default input" in listing.stdout
    assert listing.stderr == ""
