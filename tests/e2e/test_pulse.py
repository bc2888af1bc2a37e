"""The daemon on a real PulseAudio server, directly and behind ALSA.

Killing the server behind ALSA stands in for pulling out a USB interface.
"""

import os
import re
from pathlib import Path

import pytest

from harness import wait_until
from listening import (WITHOUT_PRIORITY, check_clean_stop, check_outage, check_stall_is_counted,
                       wait_for_audio, wait_for_exact_response, wait_for_frames)
from sound_servers import PulseAudio


@pytest.fixture(params=["pulse rtaudio", "pulse native", "alsa native"])
def route(request):
    """The API and the driver."""
    return request.param.split()


@pytest.fixture
def server(route, sound_server):
    server = sound_server(PulseAudio, api=route[0])
    server.start()
    return server


@pytest.fixture
def daemon(server, route, start_daemon):
    return start_daemon("--block", 2048, "--driver", route[1], audio=server.api)


@pytest.fixture
def client(server, route, client):
    wait_for_audio(client, "running", api=server.api, driver=route[1])
    return client


def test_audio_is_exact_and_returns_after_the_server_is_killed_or_frozen(server, daemon, client):
    wait_for_exact_response(server, client)
    client.ok("ffm scalar")
    server.kill()
    check_outage(daemon, client)
    server.start()
    wait_for_audio(client, "running", api=server.api)
    wait_for_exact_response(server, client, ffm="scalar")

    server.freeze()
    wait_for_audio(client, "waiting")
    server.thaw()
    wait_for_audio(client, "running", api=server.api)
    assert len(daemon.lines_not_by_chance) <= 10


@pytest.mark.parametrize("fault, noticed", [("kill", False), ("kill", True), ("freeze", False)])
def test_sigterm_ends_it_after_a_fault(server, daemon, client, fault, noticed):
    getattr(server, fault)()
    if noticed:
        wait_for_audio(client, "waiting")
    check_clean_stop(daemon, client)


def test_a_stall_is_counted(daemon, client):
    check_stall_is_counted(daemon, client)


@pytest.mark.parametrize("cores", [1, 2])
def test_behind_alsa_every_stall_is_counted_and_none_stays_as_latency(sound_server, start_daemon,
                                                                      cores):
    sound_server(PulseAudio, api="alsa").start()
    # On one core, an audio thread that spun would keep the plug-in's own thread from running.
    allowed = ",".join(map(str, sorted(os.sched_getaffinity(0))[:cores]))
    daemon = start_daemon("--block", 2048, audio="alsa", prefix=["taskset", "-c", allowed])
    with daemon.connect() as client:
        wait_for_audio(client, "running")
        # The plug-in reports most of them by itself.
        for buffers in [1.5, 4] * 6:
            wait_for_frames(client, 4096)
            buffer_seconds = max(3 * 2048 / 48000, client.number("/status/latency_ms") / 1000)
            check_stall_is_counted(daemon, client, buffers * buffer_seconds)
        wait_for_frames(client, 4096)
        wait_until(lambda: client.number("/status/latency_ms") < 400, what="the usual latency")


def test_behind_alsa_every_start_plays(sound_server, start_daemon, environment, tmp_path):
    environment["PULSE_LOG"] = "4"
    sound_server(PulseAudio, api="alsa").start()
    del environment["PULSE_LOG"]
    for _ in range(5):
        daemon = start_daemon("--block", 2048, audio="alsa")
        with daemon.connect() as client:
            wait_for_audio(client, "running", driver="native")
        daemon.stop()
    # A stream that needs nothing in its buffer to start is in a race with us, which it seldom wins.
    bytes_to_start = re.findall(r"requested: .* tlength=[1-9].* prebuf=(\d+)",
                                (tmp_path / "sound-server.log").read_text())
    assert bytes_to_start and "0" not in bytes_to_start


def test_behind_alsa_the_native_driver_plays_for_rtaudio(sound_server, start_daemon):
    server = sound_server(PulseAudio, api="alsa")
    server.start()
    daemon = start_daemon("--block", 2048, "--driver", "rtaudio", audio="alsa")
    with daemon.connect() as client:
        wait_for_audio(client, "running", api="alsa", driver="native")
        wait_for_exact_response(server, client)
    assert "behind PulseAudio it keeps running empty, so the native driver plays" in daemon.log


@pytest.mark.parametrize("driver", ["native", "rtaudio"])
@pytest.mark.parametrize("forbidden", [False, True])
def test_it_tells_the_truth_about_priority(sound_server, start_daemon, forbidden, driver):
    sound_server(PulseAudio).start()
    daemon = start_daemon("--driver", driver, audio="pulse",
                          prefix=WITHOUT_PRIORITY if forbidden else ())
    with daemon.connect() as client:
        wait_for_audio(client, "running")
        threads = Path(f"/proc/{daemon.process.pid}/task").iterdir()
        realtime = any(os.sched_getscheduler(int(thread.name)) for thread in threads)
        assert not (forbidden and realtime)
        assert client.number("/status/realtime") == realtime
    assert ("has real-time priority" if realtime else "@audio - rtprio 95") in daemon.log


def test_after_a_loss_auto_waits_for_the_device_that_it_had(sound_server, start_daemon):
    server = sound_server(PulseAudio)
    server.start()
    daemon = start_daemon(audio=None, config="audio: {output: out}")
    with daemon.connect() as client:
        wait_for_audio(client, "running", api="pulse")
        server.kill()
        wait_for_audio(client, "waiting")
        server.start(output="outside")
        daemon.wait_for_log("PulseAudio has no output 'out'; it has .*'outside'")
        assert client.get("/status/audio") == "waiting"
