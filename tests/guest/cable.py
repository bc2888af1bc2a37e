"""Plays into the daemon and records from it, through the loopback card."""

import subprocess
import threading

import numpy as np

from checks import wait
from signals import RATE

# The bytes that a sample takes, and the bits that it uses; 0 bits is floating point.
FORMATS = {"FLOAT_LE": (4, 0), "S16_LE": (2, 16), "S24_LE": (4, 24), "S24_3LE": (3, 24),
           "S32_LE": (4, 32)}


class Cable:
    """The far end of the loopback. While it runs, the daemon's end has its format alone."""

    def __init__(self, form="FLOAT_LE", channels=2, source="hw:Loopback,1", sink="hw:Loopback,1"):
        self.width, self.bits = FORMATS[form]
        self.channels, self.queue, self.heard = channels, [], bytearray()
        flags = (f"-q -t raw -f {form} -c {channels} -r {RATE} "
                 "--period-size 2048 --buffer-size 16384")
        self.player = subprocess.Popen(f"aplay -D {source} {flags}".split(), bufsize=0,
                                       stdin=subprocess.PIPE, stderr=subprocess.DEVNULL,
                                       pipesize=4096)
        self.recorder = subprocess.Popen(f"arecord -D {sink} {flags}".split(), bufsize=0,
                                         stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        for job in self.feed, self.listen:
            threading.Thread(target=job, daemon=True).start()
        wait(lambda: self.heard, 3)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in self.player, self.recorder:
            process.kill()
            process.wait()

    def feed(self):
        silence = bytes(2048 * self.channels * self.width)
        try:
            while True:
                self.player.stdin.write(self.queue.pop(0) if self.queue else silence)
        except OSError:
            pass

    def listen(self):
        while data := self.recorder.stdout.read(1 << 16):
            self.heard += data

    def encode(self, x):
        if not self.bits:
            return x.astype("<f4").tobytes()
        whole = np.round(x * 2.0 ** (self.bits - 1)).astype("<i4")
        return whole.reshape(-1, 1).view("u1")[:, :self.width].tobytes()

    def decode(self, data):
        if not self.bits:
            return np.frombuffer(data, "<f4").reshape(-1, self.channels).astype(float)
        used = self.bits // 8
        wide = np.zeros((len(data) // self.width, 4), "u1")
        wide[:, 4 - used:] = np.frombuffer(data, "u1").reshape(-1, self.width)[:, :used]
        return wide.view("<i4").reshape(-1, self.channels) / 2.0 ** 31

    def play(self, x, meanwhile=lambda: None):
        """Returns what came back while x played, and a little longer."""
        frame = self.channels * self.width
        self.queue.append(self.encode(x))
        first = len(self.heard) // frame * frame
        size = (len(x) + RATE * 8 // 10) * frame
        meanwhile()
        wait(lambda: len(self.heard) >= first + size, len(x) / RATE + 5)
        return self.decode(bytes(self.heard[first:first + size]).ljust(size, b"\0"))
