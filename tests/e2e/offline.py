"""Runs ffdn in a test's own folder, and reads and writes its sound files."""

import re
import warnings

import numpy as np
import pytest
from scipy.io import wavfile

from harness import FFDN, ROOT, run

# The refusal of a type lists them all.
_REFUSAL = run(FFDN, "export", "--set", "ffm=?", status=2).stderr
GENERATED_TYPES = [name for name in re.split(", | or ", re.search("ffm is (.*), not", _REFUSAL)[1])
                   if name != "custom"]
EXAMPLE_NETWORK = ROOT / "config" / "scatter.yaml"


def shared(name):
    """A path in the reference material beside the checkout, or a skip where there is none."""
    path = ROOT.parent / "shared" / name
    if not path.exists():
        pytest.skip(f"{path} is absent")
    return path


def sets(**settings):
    return [word for name, value in settings.items() for word in ("--set", f"{name}={value}")]


def read_sound(file):
    """The rate, and an array of frames by channels."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", wavfile.WavFileWarning)  # about chunks that it skips
        rate, samples = wavfile.read(file)
    return rate, samples.reshape(len(samples), -1)


def noise(frames, channels=2):
    return np.random.default_rng(1).uniform(-0.1, 0.1, (frames, channels)).astype(np.float32)


class Tool:
    """`rate`, `stdout` and `stderr` are those of the last call."""

    def __init__(self, folder, environment):
        self.folder = folder
        self.environment = environment
        self.rate = self.stdout = self.stderr = None

    def __call__(self, *arguments, **options):
        result = run(FFDN, *arguments, cwd=self.folder, env=self.environment, **options)
        self.stdout, self.stderr = result.stdout, result.stderr
        return result.stdout

    def refusal(self, *arguments, status, **options):
        """The one line that a failing call prints."""
        assert self(*arguments, status=status, **options) == ""
        (line,) = self.stderr.splitlines()
        assert line.startswith("ffdn: ")
        return line

    def ir(self, *arguments):
        self("ir", "out.wav", *arguments)
        return self._output()

    def render(self, samples, *arguments, rate=48000, script=None):
        wavfile.write(self.folder / "in.wav", rate, samples)
        if script is not None:
            (self.folder / "script.txt").write_text(script)
            arguments += ("--script", "script.txt")
        self("render", "in.wav", "out.wav", *arguments)
        return self._output()

    def _output(self):
        self.rate, samples = read_sound(self.folder / "out.wav")
        assert samples.dtype == np.float32
        return samples
