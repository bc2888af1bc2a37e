"""Runs a program beside a test."""

import subprocess
from contextlib import contextmanager


@contextmanager
def running(output, *command, **options):
    """Ends it on leaving, and prints the file `output` for pytest to show beside a failure."""
    with output.open("w") as file:
        process = subprocess.Popen(list(map(str, command)), stdout=file, stderr=file, **options)
    try:
        yield
    finally:
        process.kill()
        process.wait()
        print(output.read_text())
