"""Fixtures for the end-to-end tests."""

import os
import socket
from contextlib import ExitStack

import pytest

from harness import Daemon, isolated_environment
from offline import Tool
from sound_servers import Jack


def pytest_sessionfinish(session, exitstatus):
    """pytest calls a run that has only skipped a success. CTest shows this status as a skip."""
    outcomes = session.config.pluginmanager.get_plugin("terminalreporter").stats
    if exitstatus in (0, 5) and outcomes.get("skipped") and not outcomes.get("passed"):
        session.exitstatus = 77


@pytest.fixture
def environment(tmp_path):
    """What the programs run in. A test may change it before it starts them."""
    return isolated_environment(tmp_path)


@pytest.fixture
def spare_port():
    """A port that stays free while nothing listens on it. It lies below those that the kernel hands
    out, and a socket that is named after it keeps other tests away."""
    for port in range(20000, 21000):
        with socket.socket(socket.AF_UNIX) as claim:
            try:
                claim.bind(f"\0ffdnd-test-port-{port}")
                for kind in (socket.SOCK_STREAM, socket.SOCK_DGRAM):
                    with socket.socket(type=kind) as trial:
                        trial.bind(("127.0.0.1", port))
            except OSError:
                continue
            yield port
            return


@pytest.fixture
def sound_server(tmp_path, environment):
    """Makes a server of a class in sound_servers.py, not yet started. It outlives the daemons."""
    def make(kind, **options):
        if reason := os.environ.get("FFDN_NO_SOUND_SERVERS"):
            pytest.skip(reason)
        server = kind(tmp_path, environment, **options)
        cleanup.callback(server.stop)
        return server

    with ExitStack() as cleanup:
        yield make


@pytest.fixture
def jack(sound_server):
    server = sound_server(Jack)
    server.start()
    return server


@pytest.fixture
def start_daemon(tmp_path, environment, sound_server):
    """Starts ffdnd with the given flags, on the built-in clock and a free port, and waits for it.

    `config` is the text of tmp_path/ffdnd.yaml; other keywords are those of Daemon. The daemons of
    one test share a state directory. Each must exit cleanly when the test ends.
    """
    started = []

    def start(*arguments, config=None, wait=True, **options):
        if config is not None:
            (tmp_path / "ffdnd.yaml").write_text(config)
            arguments += ("--config", tmp_path / "ffdnd.yaml")
        options = {"env": environment, "state_dir": tmp_path / "state"} | options
        daemon = Daemon(tmp_path / f"ffdnd-{len(started)}.log", arguments, **options)
        started.append(daemon)
        cleanup.callback(lambda: print(daemon.log))  # pytest shows it beside a failure
        cleanup.callback(daemon.stop)
        if wait:
            daemon.wait_until_ready()
        return daemon

    with ExitStack() as cleanup:
        yield start


@pytest.fixture
def daemon(start_daemon):
    return start_daemon()


@pytest.fixture
def client(daemon):
    with daemon.connect() as connection:
        yield connection


@pytest.fixture
def ffdn(tmp_path, environment):
    return Tool(tmp_path, environment)
