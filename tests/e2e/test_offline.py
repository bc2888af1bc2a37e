"""ffdn render and ffdn ir, with their flags, scripts and errors."""

import resource
import signal
import subprocess

import numpy as np
import pytest
from scipy.io import wavfile
from scipy.signal import fftconvolve

from harness import FFDN, PATIENCE, wait_until
from offline import EXAMPLE_NETWORK, noise, sets


def test_help_and_version(ffdn):
    assert ffdn("--version").startswith("ffdn 1.")
    overview = ffdn("--help")
    for command in ("render", "ir", "export", "touchosc"):
        assert f"ffdn {command} " in overview
        assert f"Examples:\n  ffdn {command} " in ffdn(command, "--help")
    ffdn(status=2)
    assert "Subcommands" in ffdn.stderr


@pytest.mark.parametrize("command, status, cause", [
    ("rendr in.wav out.wav", 2, "did you mean 'render'?"),
    ("ir", 2, "OUT is required"),
    ("ir out.wav --secnds 2", 2, "did you mean '--seconds'?"),
    ("ir out.wav --seconds 1 --seconds 2", 2, "--seconds"),
    ("ir out.wav --seconds 0,5", 2, "comma"),
    ("ir out.wav --seconds nan", 2, "finite"),
    ("ir out.wav --samples 1.5", 2, "whole number"),
    ("ir out.wav --seconds 1 --samples 9", 2, "not both"),
    ("ir out.wav --rate 4000", 2, "8000 to 192000"),
    ("ir out.wav --input 3", 2, "at most 2"),
    ("ir out.wav --set decy=2", 2, "did you mean 'decay'?"),
    ("ir out.wav --set decay=900", 2, "0.1 to 100 s, not 900"),
    ("ir out.wav --set decay", 2, "NAME=VALUE"),
    ("ir out.wav --set ffm=custom", 2, "--network"),
    ("ir out.wav --preset hal", 2, "did you mean 'hall'?"),
    ("ir out.wav --preset absent.yaml", 1, "absent.yaml: can't read it"),
    ("ir out.wav --network absent.yaml", 1, "absent.yaml: can't read it"),
    ("ir out.wav --network net.yaml --set decay=2", 2, "without --preset or --set"),
    ("ir out.wav --network net.yaml --rate 44100", 2, "is for 48000 Hz"),
    ("ir out.xyz", 1, ".wav"),
    ("ir absent/out.wav", 1, "No such file"),
    ("render absent.wav out.wav", 1, "absent.wav: can't read it"),
    ("render net.yaml out.wav", 1, "net.yaml: can't read it as sound"),
    ("render in.wav ./in.wav", 2, "would replace the input"),
    ("render in.wav out.wav --block 0", 2, "--block"),
    ("render in.wav out.wav --tail -1", 2, "--tail"),
    ("render in.wav out.wav --network net.yaml", 1, "3 channels, but the network has 2 inputs"),
    ("render in.wav out.wav --network net.yaml --script s", 2, "--script"),
    ("touchosc net.yaml", 2, ".tosc"),
    ("touchosc out.tosc --config net.yaml", 1, "net.yaml:"),
])
def test_a_refusal_is_one_line_and_writes_nothing(ffdn, command, status, cause):
    (ffdn.folder / "net.yaml").write_text(EXAMPLE_NETWORK.read_text())
    wavfile.write(ffdn.folder / "in.wav", 48000, noise(100, 3))
    before = {file: file.read_bytes() for file in ffdn.folder.iterdir()}
    assert cause in ffdn.refusal(*command.split(), status=status)
    assert {file: file.read_bytes() for file in ffdn.folder.iterdir()} == before


def test_ir_has_the_length_and_rate_asked_for(ffdn):
    assert ffdn.ir("--seconds", "250ms", "--rate", "44.1k").shape == (11025, 2)
    assert ffdn.rate == 44100
    assert ffdn.ir("--samples", 1).shape == (1, 2)


def test_rendering_is_convolution_with_the_responses_of_the_two_inputs(ffdn):
    dry = noise(12000)
    responses = [ffdn.ir("--samples", len(dry), "--input", side) for side in (1, 2)]
    expected = sum(fftconvolve(dry[:, [side]], responses[side], axes=0) for side in (0, 1))
    wet = ffdn.render(dry, "--tail", 0)
    assert np.abs(wet).max() > 0.01
    assert np.abs(wet - expected[:len(dry)]).max() < 1e-5
    assert np.abs(ffdn.ir("--samples", len(dry)) - sum(responses)).max() < 1e-6


def test_render_keeps_the_rate_and_widens_mono(ffdn):
    dry = noise(1000, 1)
    assert np.array_equal(ffdn.render(dry, "--tail", 0, *sets(mix=0), rate=22050), dry[:, [0, 0]])
    assert ffdn.rate == 22050
    assert ffdn.render(noise(1000, 6), "--tail", 0.5).shape == (25000, 6)
    assert ffdn.render(noise(0), "--tail", 0.5).shape == (24000, 2)


def test_the_tail_runs_until_it_has_died_away(ffdn):
    flat = sets(decay=0.6, decay_low=1, decay_high=1, size=10, spread=30, predelay=500)
    wet = ffdn.render(noise(4800), *flat)
    assert 0.5 + 0.8 < len(wet) / 48000 < 0.6 + 1.3  # 100 dB take 1 s
    assert ffdn.stderr == ""
    assert len(ffdn.render(noise(4800), *flat, "--block", 61)) == pytest.approx(len(wet), abs=480)


def test_an_endless_tail_is_cut_with_a_warning(ffdn):
    wet = ffdn.render(noise(8000), *sets(lines=2, ffm="scalar"), rate=8000, script="0.5 freeze on")
    assert len(wet) == 121 * 8000
    assert "warning: the tail had not died away after 120 s" in ffdn.stderr


def test_a_preset_comes_from_a_file_or_from_the_state_directory(ffdn):
    expected = ffdn.ir("--samples", 9000, *sets(size=5, decay=1))
    saved = ffdn.folder / "xdg-state" / "ffdnd" / "presets" / "Small room.yaml"
    saved.parent.mkdir(parents=True)
    saved.write_text("size: 5\ndecay: 9\n")
    for preset in (saved, "small ROOM"):
        assert np.array_equal(ffdn.ir("--samples", 9000, *sets(decay=1), "--preset", preset),
                              expected)


def test_a_change_starts_at_the_engines_next_step_whatever_the_block(ffdn):
    dry = noise(24000)
    script = "# out of order\r\n0.3 ffm dense; decay 1\r\n\r\n100.25ms mix 1\r\n"
    first, *others = (ffdn.render(dry, *sets(mix=0), "--tail", 0, "--block", block, script=script)
                      for block in (256, 61, 100000))
    changed = np.flatnonzero((first != dry).any(axis=1))[0]
    assert 0 <= changed - 76 * 64 < 4  # the command is at 4812; a fade's first samples round away
    for other in others:
        assert np.abs(other - first).max() < 1e-5


def test_an_impulse_falls_on_its_own_sample(ffdn):
    early, late = (ffdn.render(noise(0), "--tail", 0.3, script=f"{sample / 48000} impulse")
                   for sample in (1000, 1037))
    assert np.abs(early).max() > 1e-4
    assert np.abs(late[37:] - early[:-37]).max() < 1e-7


def test_a_script_prints_its_queries_and_may_outlast_the_input(ffdn):
    wet = ffdn.render(noise(0), script="0 decay 0.2\n4 impulse\n4 decay\n4 /status/frames\n")
    assert ffdn.stdout == "/reverb/decay 0.2\n/status/frames 192000\n"
    assert not wet[:192000].any() and wet[192000:].any()
    ffdn.render(noise(10), "--tail", 1, script="0 mix 1\n2 mix 0\n")
    assert "script.txt:2: the output ends before this command" in ffdn.stderr


@pytest.mark.parametrize("line, cause", [
    ("decay 2", "the time that starts a line"),
    ("0,5 decay 2", "comma"),
    ("-1 decay 2", "0 to 86400 s"),
    ("0.5", "a command must follow"),
    ("0.5 decy 2", "did you mean 'decay'?"),
    ("0.5 decay 900", "not 900"),
    ("0.5 ffm custom", "--network"),
    ("0.5 save mine", "only the daemon"),
])
def test_a_bad_script_names_its_line_and_keeps_the_old_output(ffdn, line, cause):
    wavfile.write(ffdn.folder / "in.wav", 48000, noise(10))
    (ffdn.folder / "out.wav").write_text("old")
    (ffdn.folder / "s.txt").write_text(f"0 mix 1\n{line}\n")
    refusal = ffdn.refusal("render", "in.wav", "out.wav", "--script", "s.txt", status=1)
    assert refusal.startswith("ffdn: s.txt:2: ") and cause in refusal
    assert (ffdn.folder / "out.wav").read_text() == "old"


def test_output_that_does_not_fit_is_an_error(ffdn):
    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (10000, 10000))

    assert "out.wav: can't write it" in ffdn.refusal("ir", "out.wav", status=1,
                                                     preexec_fn=limit_file_size)
    assert not [*ffdn.folder.glob("*.wav"), *ffdn.folder.glob("*.part")]
    with open("/dev/full", "w") as full:
        assert subprocess.run([FFDN, "export"], stdout=full, env=ffdn.environment).returncode == 1


def test_an_interrupted_render_leaves_no_litter(ffdn):
    command = [FFDN, "ir", "out.flac", "--seconds", "80000"]
    with subprocess.Popen(command, cwd=ffdn.folder, env=ffdn.environment) as process:
        try:
            wait_until(lambda: any(ffdn.folder.glob("*.part")))
            process.terminate()
            assert process.wait(PATIENCE) == -signal.SIGTERM
        finally:
            process.kill()
    assert not [*ffdn.folder.glob("*.flac"), *ffdn.folder.glob("*.part")]
