"""Rooms and presets to upload, and the requests that carry them."""

import base64
import io
import wave

import numpy as np


def decaying_noise(t60=0.5, rate=48000, channels=2):
    """A room with the same decay in every octave, after its direct sound."""
    time = np.arange(round(1.2 * t60 * rate)) / rate
    sound = np.random.default_rng(1).normal(0, 0.1, (len(time), channels))
    sound *= 10 ** (-3 * time / t60)[:, None]
    sound[0] = 0.9
    return sound


def wav_file(sound, rate=48000):
    file = io.BytesIO()
    with wave.open(file, "wb") as writer:
        writer.setparams((sound.shape[1], 2, rate, 0, "NONE", ""))
        writer.writeframes(np.round(sound * 32767).astype("<i2").tobytes())
    return file.getvalue()


def recorded_preset(channels=4, frames=7200):
    """Returns the file's text, and its channels as they stand in it."""
    samples = np.random.default_rng(2).integers(-20000, 20000, (channels, frames)).astype("<i2")
    texts = [base64.b64encode(channel.tobytes()).decode() for channel in samples]
    return ("format: 2\ndescription: Große Halle\ngroup: Tour\ndecay: 1.25\nearly: 0\n"
            "early_type: recorded\nrecorded_reflections:\n"
            + "".join(f'  - "{text}"\n' for text in texts)), texts


def post_header(target, length, *lines):
    return "\r\n".join([f"POST {target} HTTP/1.1", "Host: localhost", f"Content-Length: {length}",
                        *lines, "", ""]).encode()


def post_request(target, body):
    return post_header(target, len(body)) + body
