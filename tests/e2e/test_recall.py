"""How the recall of a scene sounds: rendered by `ffdn`, and on the daemon's 16 reverbs."""

import numpy as np
import pytest
from scipy import signal
from scipy.io import wavfile

from listening import read_wav, wait_for_frames
from offline import noise
from test_fades import PAIRS, RATE, level_db, render, share_in_tune


def scenes(*cues, **sounds):
    """A script that saves each sound as a scene, starts on the first, and goes on with the cues."""
    lines = [f"0 {sound}; scenes save {name}" for name, sound in sounds.items()]
    return "\n".join([*lines, f"0 scene {next(iter(sounds))}; clear", *cues, ""])


def mid_band_noise(seconds):
    band = signal.butter(2, (300, 2500), "band", fs=RATE, output="sos")
    return signal.sosfilt(band, 3 * noise(seconds * RATE, 1), axis=0)


def check_level_between_ends(wet, start, seconds):
    end = len(wet) / RATE
    ends = level_db(wet, start - 1, start), level_db(wet, end - 1, end)
    levels = [level_db(wet, at, at + 0.5) for at in np.arange(start, start + seconds + 1, 0.25)]
    assert min(ends) - 2.5 <= min(levels) and max(levels) <= max(ends) + 2.5
    return ends


@pytest.mark.parametrize("before, after, spillover, levels", [
    (*pair, ("off", "on")[index % 2], ("gain 0", "gain -12", "gain 6; mix 0.5")[index % 3])
    for index, pair in enumerate(PAIRS[:6])])
def test_a_fade_stays_between_its_ends_and_in_tune(ffdn, before, after, spillover, levels):
    start, end = (12 if before == "endless" else 3), (12 if "endless" in (before, after) else 4)
    sounds = {"a": f"preset {before}", "b": f"preset {after}; {levels}"}
    wet = render(ffdn, mid_band_noise(start + 2 + end), scenes(f"{start} scene b 2", **sounds),
                 spillover=spillover)
    check_level_between_ends(wet, start, 2)
    assert share_in_tune(ffdn, scenes("2 scene b 2", **sounds), spillover=spillover) >= 0.9


@pytest.mark.parametrize("spillover", ["off", "on"])
@pytest.mark.parametrize("second", ["a", "b", "c"])
def test_a_cue_in_a_fade_takes_over_from_where_the_sound_is(ffdn, second, spillover):
    sounds = {"a": "preset room", "b": "preset church; gain -12", "c": "preset plate; gain -6"}
    wet = render(ffdn, mid_band_noise(9), scenes("2 scene b 3", f"4 scene {second} 2", **sounds),
                 spillover=spillover)
    levels = np.array([level_db(wet, at, at + 0.25) for at in np.arange(1.75, 8, 0.25)])
    assert np.abs(np.diff(levels)).max() <= 2.5
    assert levels[0] - 12 - 2.5 <= levels.min() and levels.max() <= levels[0] + 2.5
    script = scenes("2 scene b 3", f"3 scene {second} 1", **sounds)
    assert share_in_tune(ffdn, script, spillover=spillover) >= 0.9


@pytest.mark.parametrize("spillover", ["off", "on"])
@pytest.mark.parametrize("seconds", [0, 2])
def test_freeze_comes_and_goes_with_a_scene(ffdn, seconds, spillover):
    sounds = {"a": "preset hall", "b": "preset chamber; freeze on"}
    script = scenes(f"2 scene b {seconds}", f"6 scene a {seconds}", **sounds)
    wet = render(ffdn, mid_band_noise(11), script, spillover=spillover)
    check_level_between_ends(wet, 2, 7)


@pytest.mark.parametrize("spillover", ["off", "on"])
@pytest.mark.parametrize("seconds", [0, 0.01, 0.25])
def test_no_recall_clicks(ffdn, seconds, spillover):
    sounds = {"a": "preset hall; mix 0.5", "b": "preset plate; mix 1; gain -9; freeze on",
              "c": "preset drum_room; freeze off; gain 3; bypass on",
              "d": "preset cathedral; bypass off; mute on"}
    cues = zip((1, 1.2, 1.4, 1.403, 1.5, 1.7, 1.71, 1.9), "bcdabdca")
    script = scenes(*(f"{at} scene {name} {seconds}" for at, name in cues), **sounds)
    time = np.arange(round(2.5 * RATE)) / RATE
    note = 0.05 * np.sin(2 * np.pi * 220 * time) * np.sin(np.minimum(time / 0.2, 1) * np.pi / 2)**4
    wet = render(ffdn, note, script, spillover=spillover)
    treble = signal.sosfilt(signal.butter(8, 4000, "high", fs=RATE, output="sos"), wet, axis=0)
    assert 20 * np.log10(np.abs(treble[RATE // 2:]).max()) - level_db(wet, 0.5, 2.5) <= -85


def test_cues_render_the_same_at_any_block(ffdn):
    script = scenes("0.1003 scene b 0.3", "0.105 scene a 0.1; impulse", "0.106 scene b; gain -3",
                    "0.11 mute on", "0.2 scene a 0.2", a="preset room", b="preset plate; mix 0.5")
    first, *others = (ffdn.render(noise(RATE // 2), "--tail", "0", "--block", block, script=script)
                      for block in ("256", "1", "1000"))
    assert all(np.array_equal(first, other) for other in others)


def test_the_daemons_16_reverbs_change_on_one_sample(start_daemon, tmp_path):
    wavfile.write(tmp_path / "in.wav", 16000, noise(16000, 1))
    config = "reverbs:\n" + "".join(
        f"  r{k}: {{inputs: [1], outputs: [{k}], lines: 4, size: 8, decay: 0.2, spillover: on}}\n"
        for k in range(1, 17))
    daemon = start_daemon("--input-file", tmp_path / "in.wav",
                          "--output-file", tmp_path / "out.wav", config=config)
    with daemon.connect() as client:
        for command in ("scenes save loud", "/*/ffm scalar", "/*/gain -30", "scenes save quiet",
                        "scene loud", "sync"):
            client.ok(command)
        # Changes that are no cue reach the reverbs one by one, so their traces must die away.
        wait_for_frames(client, 16000)
        start = round(client.number("/status/frames"))
        wait_for_frames(client, 4000)
        client.ok("scene quiet")
        client.ok("sync")
        assert {client.get(f"/status/r{k}/ffm") for k in range(1, 17)} == {"scalar"}
        wait_for_frames(client, 8000)
    daemon.stop()
    sound = read_wav(tmp_path / "out.wav")[start:]
    assert np.abs(sound - sound[:, :1]).max() < 1e-6
    assert sound[-4000:].std() < 0.1 * sound[:4000].std()
