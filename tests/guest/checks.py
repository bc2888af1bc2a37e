"""How checks report, run commands and wait. Times are the guest's."""

import subprocess
import time

results = []


def check(name, holds, figure):
    results.append(bool(holds))
    print("ok  " if holds else "FAIL", f"{name}: {figure}", flush=True)


def run(command):
    return subprocess.run(command, shell=True, text=True, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT)


def sh(command):
    """What the command prints."""
    return run(command).stdout.strip()


def wait(condition, seconds):
    """How long the condition took to hold, or None."""
    start = time.monotonic()
    while not condition():
        if time.monotonic() - start > seconds:
            return None
        time.sleep(0.1)
    return round(time.monotonic() - start, 1)
