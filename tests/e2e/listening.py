"""Signals to play, and checks on the daemon's sound and on its conduct when a device fails."""

import os
import signal
import time
from pathlib import Path

import numpy as np
from scipy.io import wavfile

from harness import FFDN, PATIENCE, run, wait_until

# As for an ordinary user: what runs behind this can't give itself real-time priority.
WITHOUT_PRIORITY = ["prlimit", "--rtprio=0"] + (
    ["setpriv", "--bounding-set=-sys_nice", "--inh-caps=-sys_nice"] if os.geteuid() == 0 else [])


def noise(frames, seed=1):
    return np.random.default_rng(seed).uniform(-0.25, 0.25, (frames, 2)).astype(np.float32)


def impulse(frames):
    """At half scale, which keeps the limiter out of it."""
    stereo = np.zeros((frames, 2), np.float32)
    stereo[0] = 0.5
    return stereo


def read_wav(file):
    return wavfile.read(file, mmap=True)[1]


def offline_response(folder, frames, rate=48000, **settings):
    """What `ffdn ir` says that `impulse` should bring back."""
    sets = [word for name, value in settings.items() for word in ("--set", f"{name}={value}")]
    run(FFDN, "ir", folder / "ir.wav", "--samples", frames, "--rate", rate, *sets)
    return 0.5 * read_wav(folder / "ir.wav")


def onset(stereo, threshold):
    return int(np.argmax(np.abs(stereo[:, 0]) > threshold))


def error_after_alignment(heard, expected):
    """The largest difference, scaled to a unit impulse, once the latency is taken out."""
    threshold = 0.1 * np.abs(expected[:, 0]).max()
    latency = onset(heard, threshold) - onset(expected, threshold)
    if latency < 0 or len(heard) < latency + len(expected):
        return np.inf
    return 2 * np.abs(heard[latency:latency + len(expected)] - expected).max()


def silence_tail(client):
    client.ok("clear")
    client.ok("sync")
    wait_for_frames(client, 9600)


def plays_like_offline(server, client, rate=48000, seconds=0.25, **settings):
    """Whether an impulse played through the live daemon comes back as `ffdn ir` has it."""
    frames = int(seconds * rate)
    expected = offline_response(server.folder, frames, rate, **settings)
    silence_tail(client)
    return error_after_alignment(server.play(impulse(frames + 8192)), expected) < 1e-5


def wait_for_exact_response(server, client, rate=48000, **settings):
    """For servers that keep to the wall clock, and so drop samples on a busy machine."""
    wait_until(lambda: plays_like_offline(server, client, rate, **settings), 2 * PATIENCE,
               "an unbroken response")


def check_stall_is_counted(daemon, client, seconds=0.5):
    """Holds the daemon up, by default for longer than any buffer lasts."""
    xruns = client.number("/status/xruns")
    daemon.process.send_signal(signal.SIGSTOP)
    time.sleep(seconds)
    daemon.process.send_signal(signal.SIGCONT)
    wait_until(lambda: client.number("/status/xruns") > xruns, what="an xrun")


def wait_for_frames(client, frames):
    goal = client.number("/status/frames") + frames
    wait_until(lambda: client.number("/status/frames") >= goal, what="the engine to be driven")


def wait_for_audio(client, state, **status):
    """Waits for /status/audio, and for any other fields of /status."""
    wanted = {"audio": state} | status
    wait_until(lambda: all(client.get(f"/status/{name}") == str(value)
                           for name, value in wanted.items()), what=wanted)


def cpu_seconds(daemon):
    fields = Path(f"/proc/{daemon.process.pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def check_outage(daemon, client):
    """While the device is away, control works and the daemon neither spins nor fills the log."""
    wait_for_audio(client, "waiting", api="clock")
    lines, cpu, start = daemon.lines_not_by_chance, cpu_seconds(daemon), time.monotonic()
    client.ok("sync")
    frames = int(1.2 * client.number("/status/sample_rate"))  # long enough for two more attempts
    wait_for_frames(client, frames)
    elapsed = time.monotonic() - start
    assert elapsed > 0.5, "the engine is driven too fast"
    assert (cpu_seconds(daemon) - cpu) / elapsed < 0.25 + client.number("/status/load")
    assert len(daemon.lines_not_by_chance) <= len(lines) + 1


def check_clean_stop(daemon, client):
    """SIGTERM ends it while the fault lasts, and the last change is in the saved state."""
    client.ok("predelay 123")
    daemon.stop()
    assert "predelay: 123" in (daemon.state_dir / "state.yaml").read_text()
