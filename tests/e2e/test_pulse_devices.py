"""PulseAudio servers whose sinks are missing, go away, or have many channels."""

import numpy as np
import pytest

from harness import FFDND, run, wait_until
from listening import noise, wait_for_audio
from sound_servers import PulseAudio

SURROUND = "front-left,front-right,rear-left,rear-right,front-center,lfe,side-left,side-right"
STANDARD_QUAD = "front-left,front-center,front-right,rear-center"


@pytest.fixture
def server(sound_server):
    server = sound_server(PulseAudio)
    server.start()
    return server


def test_a_server_with_no_sink_is_waited_for(server, start_daemon, environment):
    server.tool("pactl", "unload-module", "module-null-sink")
    assert "PulseAudio (--audio pulse)\n  no devices" in run(FFDND, "--list-devices",
                                                             env=environment).stdout
    daemon = start_daemon(audio="pulse")
    with daemon.connect() as client:
        assert client.get("/status/audio") == "waiting"
        server.add_sink("speakers")
        wait_for_audio(client, "running")
    # The default source is the speakers' monitor, which would feed the reverb its own output.
    assert "no input to 'speakers'" in daemon.log


def test_the_sound_does_not_stay_on_another_sink(server, start_daemon):
    module = server.add_sink("stage")
    with start_daemon(audio="pulse", config="audio: {output: stage}").connect() as client:
        wait_for_audio(client, "running")
        assert server.tool("pactl", "list", "short", "sink-inputs")
        server.tool("pactl", "unload-module", module)
        wait_for_audio(client, "waiting")
        wait_until(lambda: server.tool("pactl", "list", "short", "sink-inputs") == "")
        server.add_sink("stage")
        wait_for_audio(client, "running")


@pytest.mark.parametrize("channel_map, outputs, driver", [
    (SURROUND, [1, 2], "native"), (SURROUND, [3, 4], "native"), (SURROUND, [7, 8], "native"),
    ("front-right,front-left", [1], "native"), (STANDARD_QUAD, [3, 4], "rtaudio"),
])
def test_a_sink_sounds_on_the_configured_channels_alone(server, start_daemon, channel_map, outputs,
                                                        driver):
    server.add_sink("cinema", f"channels={channel_map.count(',') + 1} channel_map={channel_map}")
    daemon = start_daemon("--block", 2048, audio="pulse", config=f"""
        audio: {{output: cinema}}
        reverbs: {{reverb: {{outputs: {outputs}, mix: 0}}}}""")
    with daemon.connect() as client:
        wait_for_audio(client, "running", driver=driver)
    heard = server.play(noise(24000), sink="cinema", channel_map=channel_map)
    assert list(np.flatnonzero(np.abs(heard).max(axis=0)) + 1) == outputs
    assert ("channel map, so the native driver plays" in daemon.log) == (driver == "native")


@pytest.mark.parametrize("api, driver", [("pulse", "rtaudio"), ("pulse", "native"),
                                         ("alsa", "native")])
def test_one_input_does_not_hear_the_other(sound_server, start_daemon, api, driver):
    server = sound_server(PulseAudio, api=api)
    server.start()
    daemon = start_daemon("--block", 2048, "--driver", driver, audio=api,
                          config="reverbs: {reverb: {inputs: [1], mix: 0}}")
    with daemon.connect() as client:
        wait_for_audio(client, "running", driver=driver)
    assert not server.play(noise(24000) * [0, 1]).any()
    assert server.play(noise(24000) * [1, 0]).any()


@pytest.mark.parametrize("chosen", ["first", "second"])
def test_two_cards_of_one_model_can_each_be_named(server, start_daemon, chosen):
    for name in ("first", "second"):
        server.add_sink(name, description="Interface")
    daemon = start_daemon("--block", 2048, "--set", "mix=0", audio="pulse",
                          config=f"audio: {{output: {chosen}}}")
    with daemon.connect() as client:
        wait_for_audio(client, "running")
    assert server.play(noise(24000), sink=chosen).any()
    assert "has the same description, so the native driver plays" in daemon.log
