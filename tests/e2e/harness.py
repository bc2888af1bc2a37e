"""Starts the built programs and talks to them. conftest.py offers these as fixtures."""

import os
import re
import signal
import socket
import subprocess
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("FFDN_BUILD_DIR", ROOT / "build"))
FFDND = BUILD / "bin" / "ffdnd"
FFDN = BUILD / "bin" / "ffdn"

# How long to wait for something that must happen. Only a failing test waits this long.
PATIENCE = 30
# The same for work that takes seconds of processor time. The daemon does its fits and previews at
# a low priority, so on a busy machine they take many times as long.
PATIENCE_FOR_WORK = 30 * PATIENCE

SANITIZER_REPORT = re.compile(r"(ERROR|WARNING): \w+Sanitizer|runtime error:")


def wait_until(condition, timeout=PATIENCE, what=None):
    """Returns the condition's first true value."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        assert time.monotonic() < deadline, f"waited {timeout} s for {what or 'a condition'}"
        time.sleep(0.02)
    return value


def isolated_environment(folder):
    """An environment that leads to none of the user's files, sound servers or sound cards."""
    (folder / "no-cards.conf").write_text("")
    dropped = ("STATE_DIRECTORY", "NOTIFY_SOCKET", "WATCHDOG_USEC", "JOURNAL_STREAM", "DISPLAY")
    return {name: value for name, value in os.environ.items() if name not in dropped} | {
        "HOME": str(folder),
        "XDG_CONFIG_HOME": str(folder / "xdg-config"),
        "XDG_STATE_HOME": str(folder / "xdg-state"),
        "XDG_RUNTIME_DIR": str(folder),
        "JACK_DEFAULT_SERVER": f"ffdn-absent-{os.getpid()}",
        "JACK_NO_START_SERVER": "1",
        "JACK_NO_AUDIO_RESERVATION": "1",
        "PULSE_SERVER": f"unix:{folder}/no-pulse",
        "DBUS_SYSTEM_BUS_ADDRESS": f"unix:path={folder}/no-bus",
        "DBUS_SESSION_BUS_ADDRESS": f"unix:path={folder}/no-bus",
        "TSAN_OPTIONS": f"suppressions='{ROOT}/tests/e2e/tsan.supp'",
        "LSAN_OPTIONS": f"suppressions='{ROOT}/tests/e2e/lsan.supp' print_suppressions=0",
        "ALSA_CONFIG_PATH": str(folder / "no-cards.conf"),
    }


def run(*command, status=0, timeout=PATIENCE_FOR_WORK, **options):
    """Runs a program to its end, checks its exit status and returns the CompletedProcess."""
    result = subprocess.run([str(word) for word in command], capture_output=True, text=True,
                            errors="replace", timeout=timeout, **options)
    assert not SANITIZER_REPORT.search(result.stderr), result.stderr
    assert result.returncode == status, f"status {result.returncode}: {result.stderr}"
    return result


class TextClient:
    """One connection that speaks the text protocol."""

    def __init__(self, port, host="127.0.0.1"):
        self.socket = socket.create_connection((host, port), timeout=PATIENCE)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._lines = self.socket.makefile(encoding="utf-8", newline="\n")
        self.pushed = []  # a subscription's lines that came between replies, without the "* "

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()

    def close(self):
        self._lines.close()
        self.socket.close()

    def read_line(self):
        line = self._lines.readline()
        if not line:
            raise ConnectionError("the daemon closed the connection")
        return line.rstrip("\r\n")

    def send(self, command):
        """Returns the whole reply: its data lines, then the OK or ERR line."""
        self.socket.sendall(command.encode() + b"\n")
        reply = []
        while not reply or not (reply[-1] == "OK" or reply[-1].startswith("ERR ")):
            line = self.read_line()
            if line.startswith("* "):
                self.pushed.append(line[2:])
            else:
                reply.append(line)
        return reply

    def ok(self, command):
        """Returns the data lines of a command that must succeed."""
        *data, verdict = self.send(command)
        assert verdict == "OK", f"{command}: {verdict}"
        return data

    def get(self, address):
        """Returns one value, as text."""
        (line,) = self.ok(address)
        return line.partition(" ")[2]

    def number(self, address):
        return float(self.get(address))


class Daemon:
    """A running ffdnd. `audio`, `port` and `state_dir` become flags, unless they are None."""

    def __init__(self, log_file, arguments, *, env, state_dir, audio="clock", port=0, prefix=(),
                 program=FFDND):
        flags = {"--audio": audio, "--port": port, "--state-dir": state_dir}
        command = [*prefix, program, *arguments]
        command += [word for flag in flags.items() if flag[1] is not None for word in flag]
        self.state_dir = state_dir
        self.port = None
        self._log_file = log_file
        self._ended_by_test = False
        with log_file.open("wb") as log:
            self.process = subprocess.Popen([str(word) for word in command], env=env,
                                            stdin=subprocess.DEVNULL, stdout=log, stderr=log)

    @property
    def log(self):
        return self._log_file.read_text(errors="replace")

    @property
    def lines_not_by_chance(self):
        """The log's lines, but for the xruns that a busy machine causes."""
        return [line for line in self.log.splitlines() if ": xrun: " not in line]

    def wait_for_log(self, pattern, timeout=PATIENCE):
        """Returns the first match of a regular expression in the log."""
        def match():
            running = self.process.poll() is None
            found = re.search(pattern, self.log)
            assert found or running, f"ffdnd ended with {self.process.returncode}:\n{self.log}"
            return found
        return wait_until(match, timeout, f"'{pattern}' in the log")

    def wait_until_ready(self):
        self.port = int(self.wait_for_log(r"listening on \S+:(\d+)")[1])

    def connect(self, host="127.0.0.1"):
        return TextClient(self.port, host)

    def stop(self, signal_number=signal.SIGTERM, timeout=PATIENCE):
        """Ends the daemon, which must exit cleanly."""
        if not self._ended_by_test:
            try:
                self.process.send_signal(signal_number)
                status = self.process.wait(timeout)
            finally:
                self.kill()
            assert status == 0, f"ffdnd ended with {status}:\n{self.log}"
        assert not SANITIZER_REPORT.search(self.log), self.log

    def kill(self):
        """Ends the daemon as a power cut would."""
        self._ended_by_test = True
        self.process.kill()
        self.process.wait()
