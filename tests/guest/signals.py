"""Test signals, and measures of what became of them."""

import wave
from pathlib import Path

import numpy as np

from checks import sh

RATE = 48000
references = {}


def decibels(x):
    return round(20 * np.log10(max(x, 1e-10)), 1)


def impulse(channels=2):
    x = np.zeros((RATE // 4, channels))
    x[0] = 0.5
    return x


def reference(settings):
    """What `ffdn render` makes of the impulse."""
    flags = " ".join(f"--set {name}={value}" for name, value in settings.items())
    if flags not in references:
        with wave.open("/tmp/in.wav", "wb") as file:
            file.setparams((2, 2, RATE, 0, "NONE", ""))
            file.writeframes((impulse() * 32768).astype("<i2").tobytes())
        sh(f"ffdn render /tmp/in.wav /tmp/out.wav --tail 0 {flags}")
        data = Path("/tmp/out.wav").read_bytes()
        references[flags] = np.frombuffer(data[data.index(b"data") + 8:], "<f4").reshape(-1, 2)
    return references[flags]


def difference(heard, wanted):
    """The largest error in dBFS, with the two aligned at the first loud sample."""
    loud = np.abs(wanted[:, 0]).max() * 0.55
    lag = np.argmax(np.abs(heard[:, 0]) > loud) - np.argmax(np.abs(wanted[:, 0]) > loud)
    lag = min(max(lag, 0), len(heard) - len(wanted))
    return decibels(np.abs(heard[lag:lag + len(wanted)] - wanted).max())


def ramp(seconds):
    """Every frame holds its own number, so with mix 0 each fault can be counted."""
    return np.repeat(np.arange(1, seconds * RATE + 1)[:, None] / 2.0 ** 24, 2, axis=1)


def faults(heard, played, slack=0):
    """The number of breaks in a ramp, and the share of its frames that never came."""
    numbers = np.round(heard[:, 0] * 2.0 ** 24).astype(int)
    inside = np.flatnonzero(numbers)
    if len(inside) == 0:
        return 0, 1.0
    span = numbers[inside[0]:inside[-1] + 1]
    wrong = (np.abs(np.diff(span) - 1) > slack) | (span[1:] == 0)
    breaks = np.count_nonzero(np.diff(wrong.astype(int), prepend=0) == 1)
    came = np.zeros(len(played) + 1, bool)
    came[np.clip(numbers, 0, len(played))] = True
    return breaks, 1 - came[1:].mean()
