"""Settings that are too heavy for the machine. Their number comes from what one costs here."""

import math
import os
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
from scipy.io import wavfile

from harness import wait_until
from listening import wait_for_audio, wait_for_frames
from sound_servers import Jack, PipeWire, PulseAudio

RATE = 192000
LIGHT = {"ffm": "scalar", "lines": 2, "modulation": 0, "decay": 1}
HEAVY = {"ffm": "elemental", "lines": 32, "degree": 256, "modulation": 1, "decay": 100}
PAUSED = "overload: only the dry sound plays in"
OVER = "the overload is over"

measured = {}


def change(client, reverb, sound):
    for name, value in sound.items():
        client.ok(f"/{reverb}/{name} {value}")


def is_overloaded(client):
    return client.get("/status/overloaded") == "1"


def is_heard(client, reverb):
    return client.number(f"/status/{reverb}/level_out") > -60


@pytest.fixture
def start(start_daemon, tmp_path):
    """Starts a daemon with a light reverb, `light`, and some more, `r0` and up. All hear noise."""
    noise = np.random.default_rng(1).uniform(-0.02, 0.02, (RATE // 4, 2)).astype(np.float32)
    wavfile.write(tmp_path / "noise.wav", RATE, noise)

    def start(count, sound, *flags, **options):
        reverbs = {"light": LIGHT} | {f"r{number}": sound for number in range(count)}
        return start_daemon("--input-file", tmp_path / "noise.wav", "--rate", RATE, "--fresh",
                            *flags, config=f"reverbs: {reverbs}", **options)
    return start


@pytest.fixture
def count(start):
    """How many heavy reverbs are well beyond this machine."""
    def least_load(client):
        client.ok("sync")
        wait_for_frames(client, RATE // 2)
        loads = []
        for _ in range(3):
            loads.append(client.number("/status/load"))
            wait_for_frames(client, RATE // 4)
        return min(loads)

    if not measured:
        daemon = start(1, LIGHT)
        with daemon.connect() as client:
            light = least_load(client) / 2
            change(client, "r0", HEAVY)
            measured.update(light=light, heavy=least_load(client) - light)
        daemon.stop()
    count = min(15, math.ceil(3 / measured["heavy"]))
    if count * measured["heavy"] < 1.5:
        pytest.skip("this machine is too fast to be overloaded")
    if (count + 1) * measured["light"] > 0.3:
        pytest.skip("this machine is too slow even for the light settings")
    return count


def check_recovery(daemon, client, count):
    change(client, "r*", LIGHT)
    client.ok("sync")
    wait_until(lambda: not is_overloaded(client), what="the end of the overload")
    assert OVER in daemon.log
    for number in range(count):
        wait_until(lambda: is_heard(client, f"r{number}"), what="the reverb")
    wait_until(lambda: client.number("/status/load") < 1)


def test_the_heaviest_pause_and_the_rest_plays_on(start, count):
    daemon = start(count, LIGHT)
    with daemon.connect() as client:
        assert not is_overloaded(client)
        change(client, "r*", HEAVY)
        daemon.wait_for_log(r"overload: .* The heaviest reverb is 'r\d+', with \d+ %")
        paused = daemon.wait_for_log(PAUSED + r" '(r\d+)'")[1]
        assert is_overloaded(client)
        wait_until(lambda: client.number("/status/load") > 1)
        wait_until(lambda: not is_heard(client, paused) and is_heard(client, "light"))
        client.ok(f"/{paused}/mix 0.5")
        wait_until(lambda: is_heard(client, paused), what="the dry sound")
        client.ok(f"/{paused}/mix 1")
        assert [client.get(f"/{paused}/{name}") for name in ("lines", "mute")] == ["32", "0"]
        check_recovery(daemon, client, count)
    assert "'light'" not in daemon.log


def test_sounds_that_ring_out_go_first(start, count):
    if measured["heavy"] > 0.5:
        pytest.skip("one heavy reverb alone is nearly too much for this machine")
    daemon = start(count, LIGHT | {"spillover": "on"})
    with daemon.connect() as client:
        client.ok("/r0/save thin")
        for number in range(count):
            change(client, f"r{number}", HEAVY)
            client.ok("sync")
            client.ok(f"/r{number}/preset thin")
        daemon.wait_for_log(OVER)
        assert PAUSED not in daemon.log


def test_a_hiccup_is_no_overload(start, count):
    daemon = start(count, LIGHT)
    with daemon.connect() as client:
        for _ in range(3):
            daemon.process.send_signal(signal.SIGSTOP)
            time.sleep(0.2)  # the delay is what is being tested
            daemon.process.send_signal(signal.SIGCONT)
            wait_for_frames(client, RATE // 2)
    assert "overload" not in daemon.log


def test_a_freewheeling_server_waits_for_every_reverb(start, count, sound_server):
    jack = sound_server(Jack)
    jack.start(rate=RATE, period=1024)
    daemon = start(count, LIGHT, audio="jack")
    with daemon.connect() as client:
        wait_for_audio(client, "running", sample_rate=RATE)
        wait_until(lambda: client.number("/status/load") > 0)
        jack.tool("jack_freewheel", "y")
        wait_for_audio(client, "running", load=0)
        xruns = client.get("/status/xruns")
        change(client, "r*", HEAVY)
        client.ok("sync")
        wait_for_frames(client, RATE)
        assert client.get("/status/xruns") == xruns and not is_overloaded(client)
        jack.tool("jack_freewheel", "n")
        daemon.wait_for_log(PAUSED)


def give_priority(daemon):
    """To the busiest thread, as rtkit or a real-time JACK server would."""
    def time_run(task):
        try:
            return sum(map(int, (task / "stat").read_text().rpartition(")")[2].split()[11:13]))
        except OSError:
            return 0

    def times():
        return {int(task.name): time_run(task)
                for task in Path(f"/proc/{daemon.process.pid}/task").iterdir()}

    before = times()
    busiest = wait_until(lambda: [thread for thread, ticks in times().items()
                                  if ticks > before.get(thread, 0) + 10])
    for thread in busiest:
        os.sched_setscheduler(thread, os.SCHED_RR | os.SCHED_RESET_ON_FORK, os.sched_param(20))


@pytest.mark.parametrize("route", ["jack 256", "pipewire", "alsa native", "pulse rtaudio"])
def test_a_real_time_thread_on_one_core_survives_a_heavy_start(
        route, start, count, sound_server):
    if subprocess.call(["chrt", "-r", "20", "true"]):
        pytest.skip("real-time priority is not allowed here")
    api, _, option = route.partition(" ")
    if api == "jack":
        sound_server(Jack).start(rate=RATE, period=option)
    elif api == "pipewire":
        server = sound_server(PipeWire)
        server.CONFIGURATION = server.CONFIGURATION.replace("48000", str(RATE)).replace(
            "core.daemon", f"default.clock.rate = {RATE} core.daemon")
        server.start()
    else:
        sound_server(PulseAudio, api=api).start()
    flags = ["--driver", option, "--block", 3840] if api in ("alsa", "pulse") else []

    core = max(os.sched_getaffinity(0))
    daemon = start(count, HEAVY, *flags, audio="jack" if api == "pipewire" else api,
                   prefix=["prlimit", "--rttime=200000", "taskset", "-c", core])
    with daemon.connect() as client:
        wait_for_audio(client, "running", sample_rate=RATE)
        if not flags:
            give_priority(daemon)
        daemon.wait_for_log(PAUSED)
        check_recovery(daemon, client, count)
        wait_for_audio(client, "running", realtime=1)
    assert "lost" not in daemon.log
