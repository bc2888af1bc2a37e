"""ffdn fit on rooms whose figures are known, and its presets in the renderer and the daemon."""

import json
import shutil
from types import SimpleNamespace

import numpy as np
import pytest
import yaml
from scipy import signal
from scipy.io import wavfile

import rooms
from harness import isolated_environment
from offline import Tool, sets
from plots import labels_of

RATE = 48000


def save(ffdn, samples, rate=RATE, name="room.wav"):
    wavfile.write(ffdn.folder / name, rate, np.asarray(samples, np.float32))
    return name


def fit(ffdn, samples, *arguments, rate=RATE):
    return json.loads(ffdn("fit", save(ffdn, samples, rate), "room.yaml", "--json", *arguments))


def played(ffdn, *arguments, preset="room.yaml"):
    return rooms.figures(ffdn.ir("--preset", preset, *arguments), ffdn.rate)


def reported(report, side, key):
    return np.array([octave[side][key] for octave in report["octaves"]], float)


def relative_error(found, wanted):
    return np.mean(np.abs(found / wanted - 1))


def error(found, wanted):
    return np.mean(np.abs(found - wanted))


def stored_channels(ffdn):
    return len(yaml.safe_load((ffdn.folder / "room.yaml").read_text())["recorded_reflections"])


def install(preset, folder):
    """Makes it the user's preset `chapel`, and returns the folder of such presets."""
    presets = folder / "state" / "presets"
    presets.mkdir(parents=True)
    shutil.copy(preset, presets / "chapel.yaml")
    return presets


@pytest.fixture(scope="module")
def hall(tmp_path_factory):
    """One fit, for the tests that only read it."""
    folder = tmp_path_factory.mktemp("hall")
    tool = Tool(folder, isolated_environment(folder))
    samples = rooms.with_direct_sound(rooms.reverberation())
    report = fit(tool, samples, "--plot", "plot.svg")
    return SimpleNamespace(samples=samples, figures=rooms.figures(samples, RATE), report=report,
                           preset=folder / "room.yaml", plot=folder / "plot.svg")


@pytest.mark.parametrize("rate", [44100, 48000, 96000])
def test_the_preset_measures_like_the_room_at_every_rate(hall, ffdn, rate):
    room, ours = hall.figures, played(ffdn, "--rate", rate, preset=hall.preset)
    assert relative_error(ours["t30_s"], rooms.T30) < 0.05
    assert relative_error(ours["t30_s"], room["t30_s"]) < 0.02
    assert relative_error(ours["edt_s"], room["edt_s"]) < 0.05
    assert error(ours["c80_db"], room["c80_db"]) < 0.7
    assert error(ours["level_db"], room["level_db"]) < 0.5
    assert error(ours["coherence"], room["coherence"]) < 0.05


def test_the_report_says_what_the_room_and_the_preset_measure(hall, ffdn):
    for side, figures in ("room", hall.figures), ("result", played(ffdn, preset=hall.preset)):
        for key, values in figures.items():
            tolerance = 0.15 if key.endswith("_db") else 0.015
            assert reported(hall.report, side, key) == pytest.approx(values, abs=tolerance), key
    t30_error = relative_error(*(reported(hall.report, side, "t30_s")
                                 for side in ("result", "room")))
    assert hall.report["errors"]["t30_percent"] == pytest.approx(100 * t30_error)
    assert hall.report["errors"]["density_rms"] < 0.08
    assert hall.report["notes"] == []
    assert (hall.report["verdict"]["match"], hall.report["verdict"]["off"]) == (True, [])
    assert {"Room", "Fit", "Decay", "Echo density", "T30", "Coherence"} <= labels_of(hall.plot)


def test_the_first_reflections_are_the_rooms_own(hall, ffdn):
    early = slice(144, 2400)
    ours = ffdn.ir("--preset", hall.preset)
    assert np.corrcoef(ours[early].ravel(), hall.samples[early].ravel())[0, 1] > 0.98
    assert np.abs(ours[:100]).max() < 1e-3 * np.abs(ours).max(), "the direct sound is left out"


def test_the_preset_is_as_loud_as_the_default_sound(hall, ffdn):
    def level_db(*arguments):
        band = signal.butter(2, [200, 5000], "bandpass", fs=RATE, output="sos")
        return 10 * np.log10(np.sum(signal.sosfilt(band, ffdn.ir(*arguments), 0) ** 2))
    assert level_db("--preset", hall.preset) == pytest.approx(level_db(), abs=3)


def test_twice_the_decay_is_twice_the_t30(hall, ffdn):
    twice = sets(decay=2 * hall.report["settings"]["decay"])
    ratios = (played(ffdn, *twice, preset=hall.preset)["t30_s"] /
              played(ffdn, preset=hall.preset)["t30_s"])
    assert ratios.mean() == pytest.approx(2, rel=0.05)


def test_the_same_room_gives_the_same_file_and_a_table(hall, ffdn):
    table = ffdn("fit", save(ffdn, hall.samples), "again.yaml")
    assert (ffdn.folder / "again.yaml").read_bytes() == hall.preset.read_bytes()
    assert table.endswith("\nA match: no figure is audibly off.\n")
    (row,) = [line.split() for line in table.splitlines() if line.split()[:1] == ["1000"]]
    assert [float(cell) for cell in row[1:3]] == pytest.approx(
        [reported(hall.report, side, "t30_s")[3] for side in ("room", "result")], abs=0.006)
    assert not {"mix", "gain", "freeze", "mute"} & set(yaml.safe_load(hall.preset.read_text()))


def test_it_loads_and_leaves_without_a_click(hall, ffdn):
    time = np.arange(3 * RATE) / RATE
    swell = np.sin(np.pi / 2 * np.minimum(time / 0.1, 1)) ** 2
    tone = 0.05 * swell * np.sin(2 * np.pi * 220 * time)
    ffdn.environment["STATE_DIRECTORY"] = str(install(hall.preset, ffdn.folder).parent)
    heard = ffdn.render(np.float32(np.column_stack([tone, tone])),
                        script="1.0007 preset chapel\n2.0007 preset hall\n")[RATE // 2:len(time)]
    treble = signal.sosfilt(signal.butter(8, 4000, "highpass", fs=RATE, output="sos"), heard, 0)
    assert 20 * np.log10(np.abs(treble[RATE // 4:]).max() / heard.std()) < -80


def test_it_comes_back_whole_after_a_restart(hall, ffdn, start_daemon, tmp_path):
    presets = install(hall.preset, tmp_path)
    daemon = start_daemon()
    with daemon.connect() as client:
        client.ok("preset chapel")
        client.ok("sync")
    daemon.stop()
    (presets / "chapel.yaml").unlink()
    daemon = start_daemon()
    with daemon.connect() as client:
        client.ok("save again")
    daemon.stop()
    assert np.array_equal(ffdn.ir("--preset", presets / "again.yaml"),
                          ffdn.ir("--preset", hall.preset))


def test_a_careless_recording_gives_the_same_room(hall, ffdn):
    """It has another rate, no direct sound, a lead-in, hiss, rumble, an offset and a faded end."""
    rate = 44100
    sound = signal.resample_poly(hall.samples[120:], rate, RATE)
    sound = np.pad(sound, ((rate // 3, rate // 2), (0, 0)))
    hiss, rumble = np.random.default_rng(2).standard_normal((2, *sound.shape))
    rumble = signal.sosfilt(signal.butter(12, 140, fs=rate, output="sos"), rumble, 0)
    fade = np.minimum(np.arange(len(sound))[::-1] / (0.3 * rate), 1)[:, None]
    report = fit(ffdn, (sound + 5e-5 * hiss + 0.015 * rumble) * fade + 0.001, rate=rate)
    assert "the 125 Hz octave is filled from its neighbours" in " ".join(report["notes"])
    assert "t30_s" in report["octaves"][0]["room"]["not_measured"]
    ours = played(ffdn)
    assert relative_error(ours["t30_s"], hall.figures["t30_s"]) < 0.05
    assert error(ours["level_db"], hall.figures["level_db"]) < 1


def test_true_stereo_keeps_each_sources_reflections_though_its_end_is_cut_off(ffdn):
    left, right = (rooms.reverberation(seed=seed) for seed in (1, 2))
    left[0], right[0] = (0.9, 0.4), (0.4, 0.9)
    report = fit(ffdn, np.hstack([left, right])[:int(0.6 * RATE)])
    assert "true stereo" in report["notes"][0]
    assert "the response ends before it has decayed enough" in " ".join(report["notes"])
    assert stored_channels(ffdn) == 4
    early = slice(144, 1200)
    for number, source in enumerate((left, right), 1):
        ours = ffdn.ir("--preset", "room.yaml", "--input", number)
        assert np.corrcoef(ours[early].ravel(), source[early].ravel())[0, 1] > 0.97
    uncut = rooms.figures(left + right, RATE)
    assert relative_error(played(ffdn)["t30_s"], uncut["t30_s"]) < 0.05


def test_of_b_format_only_the_first_channel_counts_and_a_long_gap_is_a_predelay(ffdn):
    rate = 16000
    w = rooms.reverberation(rate, 0.8, np.full(7, 0.6))[:, :1]
    others = [rooms.reverberation(rate, 0.8, np.full(7, 0.3), seed)[:, :1] / 2
              for seed in (2, 3, 4)]
    after_200_ms = np.pad(np.hstack([w, *others]), ((rate // 5, 0), (0, 0)))
    report = fit(ffdn, rooms.with_direct_sound(after_200_ms, (1, 0, 0, 1)), rate=rate)
    assert "B-format" in report["notes"][0]
    assert stored_channels(ffdn) == 1
    ours = ffdn.ir("--preset", "room.yaml")
    assert relative_error(rooms.figures(ours[RATE // 5:], RATE)["t30_s"], 0.6) < 0.05
    assert np.argmax(np.abs(ours[:, 0]) > ours.max() / 10) / RATE == pytest.approx(0.2, abs=0.002)


def test_a_room_that_mixes_slowly_gets_a_sparse_network(hall, ffdn):
    report = fit(ffdn, rooms.slowly_mixing_room(1.0))
    assert report["settings"]["stages"] < hall.report["settings"]["stages"]
    # By then the recorded part has ended.
    room, ours = (np.mean(report["curves"][side]["density"][170:]) for side in ("room", "result"))
    assert room < 0.5
    assert ours == pytest.approx(room, abs=0.12)


def test_an_echo_unit_is_no_match_and_has_no_absurd_figure(ffdn):
    rate = 16000
    echoes = np.zeros(4 * rate)
    taps = echoes[::int(0.12 * rate)]
    taps[:] = 0.9 * 0.5 ** np.arange(len(taps))
    report = fit(ffdn, echoes, rate=rate)
    verdict = report["verdict"]
    assert not verdict["match"] and "density_rms" in verdict["off"]
    assert verdict["text"].startswith("Not a match. Audibly off: ")
    for side in ("room", "result"):
        assert np.isnan(reported(report, side, "c80_db")).all()
    assert report["octaves"][3]["room"]["not_measured"]["c80_db"] == "no sound comes within 80 ms"


def other_sounds():
    rate = 16000
    time = np.arange(3 * rate) / rate
    noise = 0.1 * np.random.default_rng(1).standard_normal(len(time))
    sweep = 0.3 * signal.chirp(time, 30, time[-1], 7500, "logarithmic")
    room = rooms.reverberation(rate, 1)[:, 0]
    chord = sum(0.1 * np.sin(2 * np.pi * hz * time) for hz in (262, 330, 392, 524, 660, 784))
    return {"silence": (0 * time, "it is silent"),
            "nan": (np.where(time == 1, np.nan, noise), "frame 16000 is NaN"),
            "click": (time == 0, "too short"),
            "dry click in hiss": ((time == 1) + noise / 1000, "no room's decay"),
            "noise": (noise, "no room's decay"),
            "sweep": (sweep, "deconvolve"),
            "sweep in a room": (signal.fftconvolve(sweep, room), "deconvolve"),
            "drums": (noise * np.exp(-12 * (time % 0.5)), "music"),
            "chord": (chord * np.exp(-3 * time), "music"),
            "backwards": (room[::-1], "no room")}


@pytest.mark.parametrize("name", other_sounds())
def test_what_is_no_room_is_refused_with_the_cause(ffdn, name):
    samples, cause = other_sounds()[name]
    (ffdn.folder / "old.yaml").write_text("kept")
    line = ffdn.refusal("fit", save(ffdn, samples, 16000, "sound.wav"), "old.yaml", status=1)
    assert "sound.wav" in line and cause in line
    assert (ffdn.folder / "old.yaml").read_text() == "kept"


def test_bad_arguments_are_refused_before_any_work(ffdn):
    room = save(ffdn, np.zeros((100, 2)))
    assert ".yaml" in ffdn.refusal("fit", "room.yaml", room, status=2)
    assert "absent" in ffdn.refusal("fit", room, "absent/room.yaml", status=1)
    assert "no channel 3" in ffdn.refusal("fit", room, "room.yaml", "--channel", 3, status=1)
