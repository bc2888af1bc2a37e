"""A sound card made of the plug-in in alsa_test_card.cpp. Its input is a loop of noise."""

import time

import numpy as np

from harness import BUILD, wait_until

RATE = 48000
LOOP = 1 << 15

# Bytes and bits of a sample. Floats have no bits.
FORMATS = {"FLOAT_LE": (4, None), "FLOAT64_LE": (8, None), "S32_LE": (4, 32), "S24_3LE": (3, 24),
           "S24_LE": (4, 24), "S16_LE": (2, 16)}


def step_of(form):
    """The least difference that survives the format and the daemon's floats."""
    return 2.0 ** -(min(FORMATS[form][1] or 24, 24) - 1)


def encode(sound, form):
    width, bits = FORMATS[form]
    if bits is None:
        return sound.astype(f"<f{width}").tobytes()
    words = np.round(sound * 2.0 ** (bits - 1)).astype("<i4").reshape(-1, 1).view("u1")
    if form == "S24_LE":
        words[::2, 3] = 0x5A  # padding, which means nothing
    return words[:, :width].tobytes()


def decode(data, form, channels):
    width, bits = FORMATS[form]
    if bits is None:
        return np.frombuffer(data, f"<f{width}").astype(float).reshape(-1, channels)
    words = np.zeros((len(data) // width, 4), "u1")
    words[:, 4 - bits // 8:] = np.frombuffer(data, "u1").reshape(-1, width)[:, :bits // 8]
    return words.view("<i4").reshape(-1, channels) / 2.0 ** 31


class Card:
    """Defines the PCMs `in` and `out`, and `default` as both. The dictionaries hold settings."""

    def __init__(self, folder, env, capture=None, playback=None, has_input=True, **both):
        self.folder = folder
        self.epoch = time.monotonic_ns() // 1000
        usual = {"format": "FLOAT_LE", "channels": 2, "access": "RW_INTERLEAVED",
                 "faults": folder / "card", "epoch": self.epoch} | both
        self.capture = usual | {"tape": folder / "in.raw"} | (capture or {})
        self.playback = usual | {"tape": folder / "out.raw"} | (playback or {})

        form, channels = self.capture["format"], self.capture["channels"]
        data = encode(np.random.default_rng(1).uniform(-0.5, 0.5, (LOOP, channels)), form)
        self.sound = decode(data, form, channels)
        self.capture["tape"].write_bytes(data)
        self.playback["tape"].touch()

        def definition(settings):
            pairs = " ".join(f'{key} "{value}"' for key, value in settings.items())
            return f"{{ type testcard {pairs} }}"

        plugin = BUILD / "tests" / "bin" / "libalsa_test_card.so"
        self.configuration = folder / "asound.conf"
        self.configuration.write_text(f"""
            pcm_type.testcard.lib "{plugin}"
            ctl_type.testcard.lib "{plugin}"
            ctl.default {{ type testcard }}
            pcm.in {definition(self.capture)}
            pcm.out {definition(self.playback)}
            pcm.default {{ type asym playback.pcm out {"capture.pcm in" if has_input else ""} }}
            """)
        env["ALSA_CONFIG_PATH"] = str(self.configuration)

    def put_plug_in_front(self):
        """As `plughw:` and most cards' `default` have."""
        with self.configuration.open("a") as file:
            file.write("pcm.!default { type asym capture.pcm { type plug slave.pcm in } "
                       "playback.pcm { type plug slave.pcm out } }")

    def fault(self, kind):
        """The file whose presence makes the card `gone`, `busy` or `suspended`."""
        return self.folder / f"card.{kind}"

    def next_output(self, frames=4096):
        """Waits for what is played from now on, and returns its place on the tape too."""
        form, channels, tape = (self.playback[key] for key in ("format", "channels", "tape"))
        size = FORMATS[form][0] * channels
        first = tape.stat().st_size // size
        wait_until(lambda: tape.stat().st_size >= (first + frames) * size, what="the output")
        with tape.open("rb") as file:
            file.seek(first * size)
            return first, decode(file.read(frames * size).ljust(frames * size, b"\0"),
                                 form, channels)

    def round_trip(self, channels=(0, 1)):
        """In frames, once these channels come out as they went in, and the others are silent."""
        channels = list(channels)

        def measure():
            first, heard = self.next_output()
            spectrum = np.fft.rfft(self.sound[:, channels[0]])
            fit = np.fft.irfft(spectrum * np.fft.rfft(heard[:, channels[0]], LOOP).conj())
            start = int(np.argmax(fit))
            wanted = np.zeros_like(heard)
            wanted[:, channels] = np.roll(self.sound, -start, axis=0)[:len(heard), channels]
            # Half a step is rounding. A busy machine may break one stretch, but not all.
            if np.abs(heard - wanted).max() <= 0.51 * step_of(self.playback["format"]):
                return (first - start) % LOOP

        return wait_until(measure, what="the input to come out unchanged")
