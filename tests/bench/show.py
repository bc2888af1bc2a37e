"""Times a real daemon with shows of 0, 200 and 1000 scenes, each of 16 reverbs in fitted rooms.

Five times the scenes may cost little more than five times as much, and the start no more at all.
"""

import statistics
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "e2e"))

from harness import Daemon, isolated_environment  # noqa: E402
from shows import download, recording, show_file, upload  # noqa: E402

REVERBS = [f"r{number}" for number in range(16)]
# Each figure's unit, the show that 1000 scenes are compared with, and the largest ratio.
FIGURES = {"upload": ("ms", 200, 7), "download": ("ms", 200, 7), "file": ("MB", 200, 7),
           "save": ("ms", 200, 7), "start": ("ms", 0, 2), "first recall": ("ms", 200, 2),
           "memory": ("MB", 200, 5), "most memory in an upload": ("MB", 200, 5)}


def show_of(count):
    """There is a room for every five scenes. Every show has the same 40 fitted presets."""
    def sound(scene, reverb):
        return {"lines": 4, "decay": 1 + scene / 1000, "size": 10 + reverb, "gain": -reverb,
                "early": -3, "early_type": "recorded", "recording": f"room {scene // 5}",
                "decay_bands": [1 + (band + scene % 7) / 100 for band in range(10)]}
    scenes = [{"name": f"cue{scene}",
               "reverbs": {name: sound(scene, number) for number, name in enumerate(REVERBS)}}
              for scene in range(count)]
    return show_file(scenes, [{"name": f"room {n}", **sound(5 * n, 0)} for n in range(40)],
                     {name: {"lines": 4} for name in REVERBS},
                     {f"room {n}": recording(n) for n in range(max(count // 5, 40))})


def milliseconds(work):
    start = time.perf_counter()
    work()
    return 1000 * (time.perf_counter() - start)


def megabytes(daemon, field):
    status = Path(f"/proc/{daemon.process.pid}/status").read_text()
    return int(status.split(field + ":")[1].split()[0]) / 1000


class Subject:
    def __init__(self, folder, count):
        folder.mkdir()
        self.folder, self.count = folder, count
        self.figures = {name: [] for name in FIGURES}
        (folder / "ffdnd.yaml").write_text(
            "reverbs:\n" + "".join(f"  {name}: {{lines: 4}}\n" for name in REVERBS))

    def start(self):
        began = time.perf_counter()
        daemon = Daemon(self.folder / "log", ["--config", self.folder / "ffdnd.yaml"],
                        env=isolated_environment(self.folder), state_dir=self.folder / "state")
        while "listening on" not in daemon.log and daemon.process.poll() is None:
            time.sleep(0.001)
        self.figures["start"].append(1000 * (time.perf_counter() - began))
        daemon.wait_until_ready()
        return daemon

    def move(self):
        file = show_of(self.count)
        daemon = self.start()
        try:
            self.figures["upload"].append(milliseconds(lambda: upload(daemon, file)))
            self.figures["most memory in an upload"].append(megabytes(daemon, "VmHWM"))
            self.figures["download"].append(milliseconds(lambda: download(daemon)))
            self.figures["file"].append(len(download(daemon)) / 1e6)
        finally:
            daemon.stop()
        self.figures["start"].clear()

    def play(self, with_whole_show):
        daemon = self.start()
        try:
            with daemon.connect() as client:
                last = f"cue{max(self.count - 1, 0)}"
                if self.count:
                    self.figures["first recall"].append(
                        milliseconds(lambda: client.ok(f"scene {last}")))
                if with_whole_show:
                    # This has it read all that it would in the background.
                    download(daemon)
                    self.figures["memory"].append(megabytes(daemon, "VmRSS"))
                    for seed in range(2, 22):
                        client.ok(f"seed {seed}")
                        self.figures["save"].append(
                            milliseconds(lambda: client.ok(f"scenes/save {last}")))
        finally:
            daemon.stop()


def main():
    with tempfile.TemporaryDirectory() as folder:
        subjects = {count: Subject(Path(folder) / str(count), count) for count in (0, 200, 1000)}
        for subject in subjects.values():
            subject.move()
        # In turns, so that all meet the same load. Each starts with the same sound.
        states = {subject: (subject.folder / "state/state.yaml").read_bytes()
                  for subject in subjects.values()}
        for turn in range(7):
            for subject, state in states.items():
                (subject.folder / "state/state.yaml").write_bytes(state)
                subject.play(with_whole_show=turn == 6)

    print(f"{'Scenes':30}" + "".join(f"{count:10}" for count in subjects))
    is_within_bounds = True
    for name, (unit, base, most) in FIGURES.items():
        row = {count: statistics.median(subject.figures[name] or [0])
               for count, subject in subjects.items()}
        ratio = row[1000] / row[base]
        is_within_bounds &= ratio <= most
        print(f"{name + ', ' + unit:30}" + "".join(f"{value:10.1f}" for value in row.values())
              + f"   {ratio:.2f} times that of {base} (at most {most})")
    return 0 if is_within_bounds else 1


if __name__ == "__main__":
    sys.exit(main())
