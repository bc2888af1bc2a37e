"""Makes sound files as other programs do, and reads ours with other programs."""

import io
import struct
import subprocess

import numpy as np
import soundfile

from harness import run

RATE = 48000
# Each speaker has a tone of its own, in Hz.
TONES = dict(FL=500, FR=700, FC=900, LFE=60, BL=1300, BR=1500, SL=1700, SR=1900, BC=2100)
MASK_BITS = dict(FL=0, FR=1, FC=2, LFE=3, BL=4, BR=5, BC=8, SL=9, SR=10)


def hiss(seconds, channels=2, rate=RATE):
    """Noise that 16 bits hold exactly."""
    shape = round(seconds * rate), channels
    return np.random.default_rng(1).integers(-3000, 3000, shape) / 32768


def tones(hertz, seconds=0.5, rate=RATE):
    return 0.2 * np.sin(2 * np.pi * np.outer(np.arange(round(seconds * rate)) / rate, hertz))


def pitches(sound, rate=RATE):
    """The strongest frequency of each channel."""
    return list(np.abs(np.fft.rfft(sound, rate, axis=0)).argmax(axis=0))


def encoded(sound, container, subtype=None, rate=RATE):
    file = io.BytesIO()
    soundfile.write(file, sound, rate, subtype, format=container)
    return file.getvalue()


def pcm16(sound):
    return np.round(sound * 32768).astype("<i2").tobytes()


def wav(samples, channels=2, bits=16, width=2, size=None, mask=None):
    """`size` is what the header claims, and `width` the bytes of each sample."""
    size = len(samples) if size is None else size
    form = struct.pack("<HHIIHH", 1 if mask is None else 0xFFFE, channels, RATE,
                       RATE * channels * width, channels * width, bits)
    if mask is not None:
        form += struct.pack("<HHI", 22, bits, mask)
        form += bytes.fromhex("0100000000001000800000aa00389b71")
    head = b"WAVEfmt " + struct.pack("<I", len(form)) + form + b"data" + struct.pack("<I", size)
    return b"RIFF" + struct.pack("<I", min(len(head) + size, 0xFFFFFFFF)) + head + samples


def surround_wav(speakers):
    names = speakers.split()
    return wav(pcm16(tones([TONES[name] for name in names])), len(names), mask=mask_of(speakers))


def mask_of(speakers):
    return sum(1 << MASK_BITS[name] for name in speakers.split())


def mask_in(wav_file):
    data = wav_file.read_bytes()
    tag, mask = struct.unpack_from("<H18xI", data, data.index(b"fmt ") + 8)
    assert tag == 0xFFFE
    return mask


def converted(folder, data, name, *options):
    """What ffmpeg makes of a file's bytes."""
    (folder / "source").write_bytes(data)
    run("ffmpeg", "-nostdin", "-y", "-i", folder / "source", *options, folder / name)
    return (folder / name).read_bytes()


def streamed(data, container):
    """What ffmpeg writes to a pipe, where it can't go back to put the length in the header."""
    return subprocess.run(["ffmpeg", "-i", "-", "-f", container, "-"], input=data,
                          capture_output=True, check=True).stdout


def speakers_heard(file):
    """For each speaker that ffmpeg finds in the file, whose tone it plays."""
    data = converted(file.parent, file.read_bytes(), "heard.wav")
    mask = mask_in(file.parent / "heard.wav")
    found = [name for name, bit in MASK_BITS.items() if mask >> bit & 1]
    owners = {hertz: name for name, hertz in TONES.items()}
    played = [owners.get(hertz) for hertz in pitches(soundfile.read(io.BytesIO(data))[0])]
    return dict(zip(found, played))
