"""The live half of scripts/soak: the daemon on JACK, with clients coming and going."""

import os
import random
import signal
import socket
import time
from pathlib import Path

import numpy as np
from scipy.io import wavfile

from flood import flood
from harness import wait_until
from listening import noise, read_wav, wait_for_audio, wait_for_frames
from offline import GENERATED_TYPES

SECONDS = 60 * float(os.environ.get("FFDN_SOAK_MINUTES", 10))
ROUNDS = 10
FADERS = ["size", "spread", "decay", "decay_low", "decay_high", "predelay", "modulation", "width",
          "early", "early_diffusion", "late_delay", "level_low", "level_high", "duck", "gate"]
PRESETS = ["hall", "cathedral", "booth", "vocal_plate", "drum_room"]


def random_command(dice):
    return dice.choice([
        f"/reverb/norm/{dice.choice(FADERS)} {dice.random():.3f}",
        f"ffm {dice.choice(GENERATED_TYPES)}",
        f"lines {dice.choice([2, 4, 8, 16])}", f"seed {dice.randrange(1000)}",
        f"preset {dice.choice(PRESETS)}", f"fade preset {dice.choice(PRESETS)} {dice.random():.2f}",
        f"fade decay {dice.uniform(0.3, 9):.2f} {dice.uniform(0, 3):.2f}",
        f"step {dice.choice([*FADERS, 'preset', 'ffm'])} {dice.choice([-20, -1, 1, 20])}",
        f"toggle {dice.choice(['spillover', 'keep_dry', 'mute', 'howl_guard'])}", "panic",
        "mute off", "presets info",
        f"scenes save {dice.randrange(8)} {dice.random():.2f}", "scenes next", "scenes previous",
        f"freeze {dice.choice([0, 0, 1])}", "impulse", "clear", "save soak", "status", "sync"])


def visit(daemon, dice):
    """A few clients come, and leave in good ways and bad."""
    with daemon.connect() as client:
        if dice.random() < 0.5:
            client.ok("subscribe")
        for _ in range(dice.randrange(10)):
            client.ok(random_command(dice))
        if dice.random() < 0.2:
            # A reload leaves nothing to undo.
            assert client.send("undo")[-1].startswith(("OK", "ERR failed"))
        with socket.create_connection(("127.0.0.1", daemon.port)) as impatient:
            impatient.sendall(dice.choice([b"sync\nhelp\n", b"\0\0\0\x20/rev", b"GET / HTT", b""]))
        if dice.random() < 0.05:
            rounds = iter(range(1, 20))
            flood(daemon.port, 50, lambda: next(rounds, 0), seed=dice.random())
        if dice.random() < 0.02:
            daemon.process.send_signal(signal.SIGHUP)
        wait_for_frames(client, 4800)


def footprint(daemon, client):
    """Resident KiB, descriptors and threads, with one client and the default sound."""
    for command in ("panic", "preset hall", "mute off", "sync", "clear", "sync"):
        client.ok(command)
    wait_for_frames(client, 2 * 48000)
    assert client.number("/status/reverb/level_out") > -40
    wait_until(lambda: client.get("/status/clients") == "1", 120, "the visitors to be gone")
    process = Path(f"/proc/{daemon.process.pid}")
    status = dict(line.split(":") for line in (process / "status").read_text().splitlines())
    return (int(status["RssAnon"].split()[0]), len(list((process / "fd").iterdir())),
            int(status["Threads"]))


def test_soak(jack, start_daemon, tmp_path):
    wavfile.write(tmp_path / "in.wav", 48000, noise(48000))
    daemon = start_daemon("--input-file", tmp_path / "in.wav",
                          "--output-file", tmp_path / "out.wav", audio="jack", config="")
    dice, start, visits, footprints = random.Random(1), time.monotonic(), 0, []
    with daemon.connect() as client:
        wait_for_audio(client, "running")
        client.ok("scenes save first")
        for finished in range(1, ROUNDS + 1):
            while time.monotonic() < start + SECONDS * finished / ROUNDS:
                visit(daemon, dice)
                visits += 1
            footprints.append(footprint(daemon, client))
            print("{:.0f} s, {} visits: {} KiB, {} descriptors, {} threads".format(
                time.monotonic() - start, visits, *footprints[-1]), flush=True)
        frames = client.number("/status/frames")
    daemon.stop()

    recorded = read_wav(tmp_path / "out.wav")
    (tmp_path / "out.wav").unlink()
    assert len(recorded) >= frames
    assert np.abs(recorded).max() <= 1  # NaN fails this too
    assert "lost" not in daemon.log and "error" not in daemon.log
    memory, descriptors, threads = zip(*footprints)
    assert len(set(descriptors)) == 1 and len(set(threads)) == 1
    assert min(memory[-3:]) <= max(memory[:3]) + 2048
