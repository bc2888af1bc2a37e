"""Fades between the factory presets, as `ffdn render` plays them."""

import random

import numpy as np
import pytest
from scipy import signal

from harness import ROOT
from offline import noise, sets

RATE = 48000
PRESETS = sorted(file.stem for file in (ROOT / "config" / "presets").glob("*.yaml"))
_DRAW = random.Random(22)
# The first few differ most: in their reflections, in how slowly they build up, and in both.
PAIRS = [("hall", "vocal_slap"), ("booth", "endless"), ("endless", "room"), ("room", "cathedral"),
         *(tuple(_DRAW.sample(PRESETS, 2)) for _ in range(8))]
CASES = [(*pair, ("off", "on")[index % 2]) for index, pair in enumerate(PAIRS)]


def level_db(sound, start, end):
    return 10 * np.log10(np.mean(sound[round(start * RATE):round(end * RATE)] ** 2) + 1e-30)


def render(ffdn, sound, script, **settings):
    return ffdn.render(sound.astype(np.float32), "--tail", "0", *sets(**settings), script=script)


def share_in_tune(ffdn, script, **settings):
    """For a fade of 2 s that starts at 2 s: the least of any note's energy within 20 cents."""
    shares = []
    for hz in (110, 440):
        note = 0.1 * np.sin(2 * np.pi * hz * np.arange(4 * RATE) / RATE)
        wet = render(ffdn, note, script, **settings)[2 * RATE:]
        spectrum = np.fft.rfft(wet * np.hanning(len(wet))[:, None], 1 << 18, axis=0)
        power = (np.abs(spectrum) ** 2).sum(axis=1)
        cents = 1200 * np.log2(np.fft.rfftfreq(1 << 18, 1 / RATE) / hz + 1e-9)
        shares.append(power[np.abs(cents) <= 20].sum() / power.sum())
    return min(shares)


@pytest.mark.parametrize("before, after, spillover", CASES)
def test_a_fade_stays_between_its_ends_and_in_tune(ffdn, before, after, spillover):
    start, end = (12 if before == "endless" else 3), (12 if "endless" in (before, after) else 4)
    band = signal.butter(2, (300, 2500), "band", fs=RATE, output="sos")
    sound = signal.sosfilt(band, 3 * noise((start + 2 + end) * RATE, 1), axis=0)
    wet = render(ffdn, sound, f"0 preset {before}\n{start} fade preset {after} 2\n",
                 spillover=spillover)
    ends = level_db(wet, start - 1, start), level_db(wet, start + 1 + end, start + 2 + end)
    levels = [level_db(wet, at, at + 0.5) for at in np.arange(start, start + 3, 0.25)]
    assert min(ends) - 2.5 <= min(levels) and max(levels) <= max(ends) + 2.5

    script = f"0 preset {before}\n2 fade preset {after} 2\n"
    assert share_in_tune(ffdn, script, spillover=spillover) >= 0.9


@pytest.mark.parametrize("fade", ["size 15", "spread 300", "density 0.2", "predelay 120",
                                  "late_delay 200", "early_size 50", "early_distance 1"])
def test_a_fade_of_a_delay_stays_in_tune(ffdn, fade):
    assert share_in_tune(ffdn, f"2 fade {fade} 2\n", early=0) >= 0.9


def test_a_fade_renders_the_same_at_any_block_and_ends_on_the_preset(ffdn):
    script = "0.1003 fade preset plate 0.5\n0.3 fade size 9 0.2\n0.4 decay 0.5\n"
    sound = noise(RATE)
    faded = ffdn.render(sound, "--tail", "0", script=script)
    for block in ("1", "1000"):
        assert np.array_equal(ffdn.render(sound, "--tail", "0", "--block", block, script=script),
                              faded)

    sound[:round(0.7 * RATE)] = 0
    expected = ffdn.render(sound, "--tail", "0", "--preset", "plate", *sets(size=9, decay=0.5))
    assert np.allclose(ffdn.render(sound, "--tail", "0", script=script), expected, atol=1e-6)


def test_a_set_to_the_end_value_is_heard_at_once(ffdn):
    script = "0 late -30\n0.5 fade preset hall 600\n1 late 0\n"
    wet = ffdn.render(noise(2 * RATE), "--tail", "0", script=script)
    plain = ffdn.render(noise(2 * RATE), "--tail", "0")
    assert abs(level_db(wet, 1.1, 2) - level_db(plain, 1.1, 2)) < 1


def test_a_stream_of_the_same_fade_arrives(ffdn):
    script = "".join(f"{step / 50} fade predelay 400 1\n" for step in range(200))
    click = np.zeros((5 * RATE, 2), np.float32)
    click[round(3.9 * RATE)] = 1
    wet = ffdn.render(click, "--tail", "0", *sets(predelay=0, decay=0.5, size=10), script=script)
    assert level_db(wet, 3.9, 4.2) < level_db(wet, 4.3, 4.6) - 15


@pytest.mark.parametrize("script", ["0.1 fade preset booth 0.5\n0.2 fade late_delay 3 600\n",
                                    "0.1 fade size 50 600\n0.2 fade preset booth 0.4\n"])
def test_a_slow_fade_does_not_hold_up_a_presets(ffdn, script):
    sound = noise(RATE)
    wet = ffdn.render(sound, "--preset", "cathedral", "--tail", "1", script=script)
    assert level_db(wet, 1.5, 2) < level_db(wet, 0.8, 1) - 60


def test_panic_in_a_presets_fade_leaves_that_preset(ffdn):
    sound = noise(2 * RATE)
    sound[:RATE] = 0
    wet = ffdn.render(sound, "--preset", "vocal_slap", "--tail", "0",
                      script="0 fade preset plate 1\n0.5 panic; mute off\n")
    assert np.allclose(wet, ffdn.render(sound, "--preset", "plate", "--tail", "0"), atol=1e-6)


def test_a_gated_tail_stays_shut_when_a_fade_ends(ffdn):
    wet = ffdn.render(3 * noise(RATE // 5), "--preset", "gated_snare", "--tail", "1",
                      script="0.3 fade preset hall 0.5\n")
    assert level_db(wet, 0.1, 0.3) > -40
    assert not wet[round(0.6 * RATE):].any()
