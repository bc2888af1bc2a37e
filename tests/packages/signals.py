"""`make FILE` writes the sound to render. `compare FOLDER...` checks that the results agree."""

import sys
from pathlib import Path

import numpy as np
import soundfile

BOUND = 1e-5
RATE = 48000


def make(file):
    noise = np.random.default_rng(1).uniform(-0.5, 0.5, (RATE // 2, 2))
    soundfile.write(file, noise, RATE, "FLOAT")


def compare(*folders):
    results = {Path(folder).name: {file.stem: soundfile.read(file)[0]
                                   for file in Path(folder).glob("*.wav")} for folder in folders}
    presets = sorted(set().union(*results.values()))
    failed = not presets
    for preset in presets:
        lacking = [name for name, sounds in results.items() if preset not in sounds]
        if lacking:
            print(f"FAIL {preset}: nothing from {', '.join(lacking)}")
            failed = True
            continue
        sounds = np.array([sounds[preset] for sounds in results.values()])
        spread = np.ptp(sounds, axis=0).max()
        tail = np.abs(sounds[:, RATE // 2:]).max()
        holds = spread <= BOUND and tail > 100 * BOUND
        failed |= not holds
        print("ok  " if holds else "FAIL",
              f"{preset}: {len(sounds)} packages differ by {spread:.1e}, in a tail of {tail:.2f}")
    return int(failed)


if __name__ == "__main__":
    sys.exit({"make": make, "compare": compare}[sys.argv[1]](*sys.argv[2:]))
