"""The daemon as a member of a JACK graph: its latency, and the connections that users make."""

import re
from functools import partial

import pytest

from harness import wait_until
from listening import impulse, onset, silence_tail, wait_for_audio, wait_for_frames
from sound_servers import PASS_THROUGH, Jack


@pytest.fixture
def start_daemon(start_daemon):
    return partial(start_daemon, audio="jack")


@pytest.fixture
def daemon(jack, start_daemon):
    return start_daemon()


@pytest.fixture
def client(client):
    wait_for_audio(client, "running")
    return client


def latency_range(jack, port, direction):
    listing = jack.tool("jack_lsp", "-l", port)
    return [int(frames) for frames in
            re.search(rf"port {direction} latency = \[ (\d+) (\d+) \]", listing).groups()]


def test_it_is_as_prompt_as_a_plain_client(jack, client):
    with jack.other_program(PASS_THROUGH, "plain"):
        plain = jack.play(impulse(4096), client="plain")
    client.ok("mix 0")
    silence_tail(client)
    heard = jack.play(impulse(4096))
    assert plain.max() == heard.max() == 0.5
    assert onset(heard, 0.25) == onset(plain, 0.25)


def test_each_reverb_passes_on_the_latency_of_its_own_ports(jack, start_daemon):
    daemon = start_daemon(config="""
        audio: {connect: false}
        reverbs: {a: {inputs: [1], outputs: [1, 2]}, b: {inputs: [2], outputs: [3, 4]}}""")
    with daemon.connect() as client:
        wait_for_audio(client, "running")
        jack.tool("jack_connect", "system:capture_1", "ffdnd:inport 0")
        jack.tool("jack_connect", "ffdnd:outport 3", "system:playback_1")
        capture = latency_range(jack, "system:capture_1", "capture")[1]
        playback = latency_range(jack, "system:playback_1", "playback")[1]
        assert capture > 0 and playback > 0
        expected = {("outport 0", "capture"): capture, ("outport 2", "capture"): 0,
                    ("inport 1", "playback"): playback, ("inport 0", "playback"): 0}
        wait_until(lambda: all(latency_range(jack, f"ffdnd:{port}", way)[1] == frames
                               for (port, way), frames in expected.items()), what="the latencies")
        whole_ms = (capture + playback) / 48
        wait_until(lambda: client.number("/status/latency_ms") == pytest.approx(whole_ms, abs=0.01))


def test_the_users_patch_comes_back_after_the_server_restarts(jack, client):
    with jack.other_program(PASS_THROUGH, "recorder"):
        wait_until(lambda: jack.tool("jack_connect", "ffdnd:outport 0", "recorder:inport 0") == "")
        jack.tool("jack_connect", "system:capture_1", "ffdnd:inport 1")
        jack.tool("jack_disconnect", "ffdnd:outport 1", "system:playback_2")
        # A connection that goes just before the server does is taken for part of its end.
        wait_for_frames(client, 48000)
        patch = jack.connections()
        jack.kill()
    wait_for_audio(client, "waiting")
    jack.start()
    wait_for_audio(client, "running")
    assert jack.connections() == {pair for pair in patch if "recorder" not in str(pair)}
    with jack.other_program(PASS_THROUGH, "recorder"):
        wait_until(lambda: jack.connections() == patch, what="the recorder to be connected")


@pytest.mark.parametrize("connect", ["true", "false"])
def test_a_server_with_no_input_plays(sound_server, start_daemon, connect):
    jack = sound_server(Jack)
    jack.start(inputs=0)
    daemon = start_daemon("--set", "mix=0", config=f"audio: {{connect: {connect}}}")
    with daemon.connect() as client:
        wait_for_audio(client, "running")
    assert bool(jack.connected_to("ffdnd:outport 0")) == (connect == "true")
    assert jack.play(impulse(4096)).max() == 0.5


def test_input_none_connects_no_input_and_needs_no_mute(jack, start_daemon):
    with start_daemon(audio=None, config="audio: {input: none}").connect() as client:
        wait_for_audio(client, "running", api="jack")
        assert client.get("mute") == "0"
    assert jack.connected_to("ffdnd:outport 0") == {"system:playback_1"}
    assert not jack.connected_to("ffdnd:inport 0")
