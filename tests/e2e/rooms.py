"""Rooms whose figures are known, and plain measures of a response that has no noise."""

import numpy as np
from scipy import signal

OCTAVES = 125 * 2.0 ** np.arange(7)
# A small hall: the bass rings longest and is nearly mono.
T30 = np.array([1.1, 1.0, 0.9, 0.85, 0.8, 0.65, 0.5])
LEVEL_DB = np.array([3.0, 2.0, 0.0, 0.0, -1.0, -3.0, -6.0])
COHERENCE = np.array([0.85, 0.65, 0.4, 0.2, 0.1, 0.1, 0.1])


def reverberation(rate=48000, seconds=1.4, t30=T30, seed=1):
    """Stereo noise in which every third of an octave has its own decay, level and coherence."""
    frames = int(seconds * rate)
    time = np.arange(frames) / rate
    mid, side = np.fft.rfft(np.random.default_rng(seed).standard_normal((2, frames)))
    thirds = np.round(3 * np.log2(np.maximum(np.fft.rfftfreq(frames, 1 / rate), 62.5) / 125))
    stereo = np.zeros((2, frames))
    for third in np.unique(thirds):
        decay, level, coherence = (np.interp(third / 3, range(7), values)
                                   for values in (t30, LEVEL_DB, COHERENCE))
        common, apart = np.sqrt(1 + coherence) * mid, np.sqrt(1 - coherence) * side
        band = np.fft.irfft(np.array([common + apart, common - apart]) * (thirds == third), frames)
        stereo += band * 10 ** (level / 20 - 3 * time / decay) / np.sqrt(decay)
    return 0.02 * stereo.T


def with_direct_sound(samples, height=0.9):
    samples = samples.copy()
    samples[0] = height
    return samples


def slowly_mixing_room(mixing_seconds, t30=1.0, rate=48000):
    """Its echoes thicken with the square of the time, as in a room, and are noise from then on."""
    time = np.arange(int(1.2 * t30 * rate)) / rate
    share = np.clip(time / mixing_seconds, 0.03, 1) ** 2
    random = np.random.default_rng(1)
    echoes = random.standard_normal(len(time)) * (random.random(len(time)) < share)
    return with_direct_sound(0.005 * echoes / np.sqrt(share) * 10 ** (-3 * time / t30))


def figures(samples, rate):
    """By octave, for a stereo response that starts at its direct sound, which is left out."""
    samples = samples * (np.arange(len(samples)) > 0.003 * rate)[:, None]
    late = int(0.08 * rate)
    rows = []
    for centre in OCTAVES:
        edges = centre * np.sqrt([0.5, 2])
        octave = signal.butter(4, edges, "bandpass", fs=rate, output="sos")
        band = signal.sosfilt(octave, samples, 0)
        left = np.cumsum(np.sum(band[::-1] ** 2, axis=1))[::-1]
        curve = 10 * np.log10(left / left[0] + 1e-30)

        def decay_time(top, bottom):
            span = np.flatnonzero((curve < top) & (curve > bottom))[::10]
            return -60 / np.polyfit(span / rate, curve[span], 1)[0]

        rows.append((decay_time(-5, -35), decay_time(-0.1, -10),
                     10 * np.log10(left[0] / left[late] - 1), 10 * np.log10(left[0] / centre),
                     np.corrcoef(band[late:].T)[0, 1]))
    t30, edt, c80, level, coherence = np.array(rows).T
    return {"t30_s": t30, "edt_s": edt, "c80_db": c80, "level_db": level - level.mean(),
            "coherence": coherence}
