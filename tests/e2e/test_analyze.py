"""ffdn analyze, against the yardstick script, the published density code and known signals."""

import json
import sys

import numpy as np
import pytest
from scipy.io import wavfile

from harness import run
from offline import sets, shared
from plots import labels_of


def room(rate=16000, channels=2, t60=1.0, seconds=2.0):
    time = np.arange(int(seconds * rate)) / rate
    samples = np.random.default_rng(1).standard_normal((len(time), channels))
    return 0.2 * samples * 10 ** (-3 * time / t60)[:, None]


def save(ffdn, samples, rate=16000, name="room.wav"):
    wavfile.write(ffdn.folder / name, rate, np.asarray(samples, np.float32))
    return name


def analyze(ffdn, file, *arguments):
    report = json.loads(ffdn("analyze", file, "--json", "--plot", "plot.svg", *arguments))
    assert "Density (noise is 1)" in labels_of(ffdn.folder / "plot.svg")
    for figures in (report, *report["octaves"]):
        missing = {key for key, value in figures.items() if value is None}
        assert missing == set(figures["not_measured"])
    return report


@pytest.mark.parametrize("rate, changes", [
    (48000, {}), (44100, {"width": 0.5}), (48000, {"ffm": "scalar", "lines": 16, "size": 8})])
def test_the_sound_measures_agree_with_the_yardstick(ffdn, rate, changes):
    script = shared("tools/irmetrics.py")
    flat = sets(decay=2, decay_low=1, decay_high=1, low_cut=20, high_cut=20000, **changes)
    ffdn("ir", "ir.wav", "--seconds", 3, "--rate", rate, *flat)
    printed = run(sys.executable, "-B", script, ffdn.folder / "ir.wav").stdout
    expected = json.loads(printed[printed.index("{"):])
    report = analyze(ffdn, "ir.wav")
    assert [octave["t30_s"] for octave in report["octaves"]] == pytest.approx(expected.pop("t30"),
                                                                              abs=0.002)
    # The script prints three decimals.
    assert {key: report[key] for key in expected} == pytest.approx(expected, abs=0.001)


def test_the_density_profiles_match_the_published_code(ffdn):
    samples, abel_huang, centres = np.loadtxt(shared("reference/rdfm4_k3.density.csv"),
                                              delimiter=",", skiprows=1).T
    curves = analyze(ffdn, shared("reference/rdfm4_k3.wav"), "--hop", 500)["curves"]
    assert samples == pytest.approx(48000 * curves["step_s"] * np.arange(len(samples)))
    assert np.abs(curves["abel_huang"] - abel_huang).max() < 1e-9
    gaussian = 0.5 - 1 / np.pi
    assert np.abs(curves["sorted_density"] - centres / gaussian).max() < 1e-5


@pytest.mark.parametrize("rate, channels", [(8000, 1), (22050, 6), (192000, 2)])
def test_a_measured_room_with_silence_and_noise(ffdn, rate, channels):
    samples = np.pad(room(rate, channels), ((rate // 4, 0), (0, 0)))
    samples += 0.2 * 10 ** (-55 / 20) * np.random.default_rng(2).standard_normal(samples.shape)
    wavfile.write(ffdn.folder / "room.wav", rate, np.round(samples * 32767).astype(np.int16))
    report = analyze(ffdn, "room.wav")
    assert report["onset_ms"] == pytest.approx(250, abs=0.5)
    assert report["t30_s"] == pytest.approx(1, rel=0.03)
    assert report["noise_from_s"] == pytest.approx(0.87, abs=0.06)
    assert (report["octaves"][-1]["t30_s"] is None) == (rate < 24000)
    assert (report["correlation"] is None) == (channels == 1)
    assert ("1.5 s" if rate > 8000 else "rate") in report["not_measured"]["flutter"]


def with_noise(samples, decibels):
    hiss = np.random.default_rng(2).standard_normal(samples.shape)
    return samples + 0.2 * 10 ** (decibels / 20) * hiss


def test_an_untrimmed_recording_gives_the_rooms_figures(ffdn):
    samples = np.pad(room(t60=0.5, seconds=3), ((4000, 0), (0, 0)))
    samples[3500:4000] = with_noise(samples[3500:4000], -32)
    samples = with_noise(samples, -50)
    samples[-16000:] *= np.linspace(1, 0, 16000)[:, None]
    file = save(ffdn, np.pad(samples + 0.01, ((0, 8000), (0, 0))))
    report = analyze(ffdn, file)
    assert report["warnings"] == [] and ffdn.stderr == ""
    assert report["onset_ms"] == pytest.approx(250, abs=0.5)
    times = [report[key] for key in ("t30_s", "edt_s", "t20_s")]
    assert times == pytest.approx([0.5] * 3, rel=0.05)
    constant = 0.5 / np.log(1e6)
    clarity = [report["c50_db"], report["c80_db"]]
    assert clarity == pytest.approx(10 * np.log10(np.expm1(np.array([0.05, 0.08]) / constant)),
                                    abs=0.5)
    assert report["centre_time_ms"] == pytest.approx(1000 * constant, rel=0.05)

    lines = [line.split() for line in ffdn("analyze", file).splitlines() if line]
    rows = {name: cells for name, *cells in lines}
    keys = {"t30_s": 2, "edt_s": 2, "t20_s": 2, "c50_db": 1, "c80_db": 1, "centre_time_ms": 0}
    for name, figures in (("All", report), ("2000", report["octaves"][4])):
        assert rows[name][:6] == [f"{figures[key]:.{digits}f}" for key, digits in keys.items()]


def after_click(level):
    samples = np.pad(room(t60=0.5, seconds=1), ((4000, 0), (0, 0)))
    samples[1600] = level
    return samples


@pytest.mark.parametrize("cause, samples", [
    ("at 100 ms was taken for a click", after_click(1)),
    ("a gap follows the first sound", after_click(4)),
    ("clipped", np.clip(room(), -0.1, 0.1)),
    ("a second slope", room(t60=0.6) + 0.06 * room(t60=2, channels=1)),
    ("a fade or a gate", room() * np.minimum(np.geomspace(3, 1e-4, 32000), 1)[:, None]),
    ("--channel 1", room(channels=4))], ids=lambda value: value if isinstance(value, str) else "")
def test_a_doubtful_recording_draws_a_warning_with_its_cause(ffdn, cause, samples):
    report = analyze(ffdn, save(ffdn, samples))
    assert any(cause in warning for warning in report["warnings"])
    assert ffdn.stderr.splitlines() == [f"ffdn: warning: {text}" for text in report["warnings"]]


def test_a_file_that_is_cut_off_is_among_the_warnings(ffdn):
    file = ffdn.folder / save(ffdn, room(t60=0.5))
    file.write_bytes(file.read_bytes()[:-4000])
    [warning] = analyze(ffdn, file)["warnings"]
    assert "cut off" in warning and ffdn.stderr == f"ffdn: warning: {warning}\n"


def test_one_channel_is_measured_alone(ffdn):
    file = save(ffdn, np.hstack([room(channels=1, t60=t60) for t60 in (1, 0.5, 1)]) * [1, 1, 0])
    for channel, t60 in ((1, 1), (2, 0.5)):
        assert analyze(ffdn, file, "--channel", channel)["t30_s"] == pytest.approx(t60, rel=0.04)
    assert "that channel is silent" in ffdn.refusal("analyze", file, "--channel", 3, status=1)
    assert "no channel 4" in ffdn.refusal("analyze", file, "--channel", 4, status=1)


def test_the_fit_finds_when_a_sparse_response_becomes_dense(ffdn):
    samples = room(t60=3)
    time = np.arange(len(samples))[:, None] / 16000
    samples *= np.random.default_rng(3).uniform(size=samples.shape) < (time / 0.6) ** 2
    samples[0] = 1
    report = analyze(ffdn, save(ffdn, samples))
    assert report["fitted_mixing_ms"] == pytest.approx(600, rel=0.15)
    # Abel and Huang's density is 0.9 where 72% of the samples sound.
    assert report["mixing_ms"] == pytest.approx(600 * 0.72 ** 0.5, rel=0.15)
    assert "Fit" in labels_of(ffdn.folder / "plot.svg")


def test_a_lopsided_response_that_cancels_in_mono(ffdn):
    spectrum = np.fft.rfft(room(), axis=0)
    hz = np.fft.rfftfreq(32000, 1 / 16000)
    octave = (hz > 600) & (hz < 1600)
    spectrum[octave, 1] = -spectrum[octave, 0]
    report = analyze(ffdn, save(ffdn, np.fft.irfft(spectrum, axis=0) * [1, 0.9]))
    assert report["balance_db"] == pytest.approx(0.92, abs=0.3)
    assert report["octaves"][3]["mono_sum_db"] < -15
    assert report["mono_loss_db"] > 10
    assert analyze(ffdn, save(ffdn, room()))["mono_loss_db"] < 2


@pytest.mark.parametrize("samples, rate", [
    ([1], 48000), ([0, 0, 1e-30, 0], 48000), (np.ones(9000), 48000), ([1, 0.5, 0.2], 1),
    (room(t60=1e9), 16000), (np.full(3000, 3e38), 8000)])
def test_no_decay_time_is_invented(ffdn, samples, rate):
    file = save(ffdn, samples, rate)
    report = analyze(ffdn, file)
    assert report["t30_s"] is report["fitted_mixing_ms"] is None
    assert f"not measured: {report['not_measured']['t30_s']}" in ffdn("analyze", file)


def test_a_name_stays_text_in_the_plot(ffdn):
    name = "<a> & é.wav"
    analyze(ffdn, save(ffdn, room(), name=name))
    assert name in labels_of(ffdn.folder / "plot.svg")


def test_what_cannot_be_analysed_is_refused(ffdn):
    assert "silent" in ffdn.refusal("analyze", save(ffdn, np.zeros(100)), status=1)
    assert "frame 1 is NaN" in ffdn.refusal("analyze", save(ffdn, [1, np.nan]), status=1)
    assert "absent.wav" in ffdn.refusal("analyze", "absent.wav", status=1)
    steady = save(ffdn, np.ones(2 ** 21))
    assert "at least 2" in ffdn.refusal("analyze", steady, "--hop", 1, status=1)
    wavfile.write(ffdn.folder / "long.wav", 48000, np.full(2 ** 25 + 1, 9, np.uint8))
    assert "limit of 33554432" in ffdn.refusal("analyze", "long.wav", status=1)
    (ffdn.folder / "long.wav").unlink()
