"""run.py BUILD FUZZER [SECONDS]: runs one fuzzer, briefly and repeatably unless given a time.

What a timed run learns stays in BUILD/fuzz for the next, as does any input that fails.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from seeds import SEEDS

SHORT_RUNS = {"osc": 30_000, "framing": 30_000, "text": 5_000, "pattern": 30_000, "yaml": 3_000,
              "http": 5_000, "sound": 3_000, "preset": 2_000, "show": 2_000, "midi": 2_000}
SUPPRESSIONS = Path(__file__).resolve().parent / "lsan.supp"


def fuzz(build, name, corpus, *limits):
    corpus.mkdir(parents=True, exist_ok=True)
    (build / "fuzz").mkdir(exist_ok=True)
    for number, seed in enumerate(SEEDS[name]):
        (corpus / f"seed-{number}").write_bytes(seed)
    result = subprocess.run(
        [build / "tests/bin" / f"{name}_fuzzer", corpus, "-timeout=30", "-max_len=8192",
         "-len_control=20", f"-artifact_prefix={build}/fuzz/{name}-", *limits],
        cwd=corpus, stderr=subprocess.PIPE, text=True, errors="replace",
        env=os.environ | {"LSAN_OPTIONS": f"suppressions='{SUPPRESSIONS}'"})
    lines = result.stderr.splitlines()
    summary = [f"{name}: {line}" for line in lines if "\tDONE" in line]
    print("\n".join(lines[-80:] if result.returncode else summary))
    return result.returncode


def main(build, name, seconds=None):
    build = Path(build).resolve()
    if seconds:
        return fuzz(build, name, build / "fuzz" / name, f"-max_total_time={int(seconds)}")
    with tempfile.TemporaryDirectory() as corpus:
        return fuzz(build, name, Path(corpus), "-seed=1", f"-runs={SHORT_RUNS[name]}")


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
