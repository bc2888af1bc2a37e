"""The daemon on a real PulseAudio server, directly and behind ALSA.

Killing the server behind ALSA stands in for pulling out a USB interface.
"""

import os
from pathlib import Path

import pytest

from harness import wait_until
from listening import check_outage, check_prompt_stop, plays_like_offline, wait_for_audio
from sound_servers import PulseAudio


@pytest.fixture(params=["pulse rtaudio", "alsa native", "alsa rtaudio"])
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


def check_sound(server, client, **settings):
    # Unlike synchronous JACK, this server drops samples when the machine is busy.
    wait_until(lambda: plays_like_offline(server, client, **settings), 60, "an unbroken response")


def test_audio_is_exact_and_returns_after_the_server_is_killed_or_frozen(server, daemon, client):
    check_sound(server, client)
    client.ok("ffm scalar")
    server.kill()
    check_outage(daemon, client)
    server.start()
    wait_for_audio(client, "running", api=server.api)
    check_sound(server, client, ffm="scalar")

    server.freeze()
    wait_for_audio(client, "waiting")
    server.thaw()
    wait_for_audio(client, "running", api=server.api)
    assert len(daemon.log.splitlines()) <= 10


@pytest.mark.parametrize("fault, noticed", [("kill", False), ("kill", True), ("freeze", False)])
def test_sigterm_ends_it_promptly_after_a_fault(server, daemon, client, fault, noticed):
    getattr(server, fault)()
    if noticed:
        wait_for_audio(client, "waiting")
    check_prompt_stop(daemon, client)


@pytest.mark.parametrize("forbidden", [False, True])
def test_it_tells_the_truth_about_real_time_priority(sound_server, start_daemon, forbidden):
    sound_server(PulseAudio).start()
    prefix = ["prlimit", "--rtprio=0"]
    if os.geteuid() == 0:
        prefix += ["setpriv", "--bounding-set=-sys_nice", "--inh-caps=-sys_nice"]
    daemon = start_daemon(audio="pulse", prefix=prefix if forbidden else ())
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
