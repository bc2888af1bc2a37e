"""Each limit of the control port refuses clearly, and no client can hold up another."""

import socket
import time
from contextlib import ExitStack

import pytest

from harness import wait_until
from osc import OscClient, bundle, encode


@pytest.fixture
def held():
    """Keeps a client open until the test ends."""
    with ExitStack() as stack:
        yield stack.enter_context


def test_a_long_line_is_refused_before_it_ends(client):
    assert client.send("mix" + " " * 4092 + "0") == ["OK"]
    client.socket.sendall(b"mix" + b" " * 4093 + b"1")
    assert client.read_line() == "ERR limit a line is at most 4096 bytes"
    assert client.send("x" * 100000 + "\nmix") == ["/reverb/mix 0", "OK"]


@pytest.mark.parametrize("framing, start", [
    ("prefixed", b"\0\1\0\1"), ("slip", b"\xc0" + b"x" * 65537)], ids=["prefixed", "slip"])
def test_a_large_packet_is_refused_before_it_ends(daemon, framing, start):
    with OscClient(daemon.port, framing) as osc:
        osc.send_packet(encode("/reverb/mix").ljust(65536, b"\0"))
        assert osc.receive() == ("/reverb/mix", [1])
        osc.socket.sendall(start)
        assert osc.receive() == ("/error", ["", "limit", "an OSC packet is at most 65536 bytes"])
        with pytest.raises(ConnectionError):
            osc.receive()


def test_bundles_nest_eight_deep(daemon):
    packet = encode("/reverb/mix")
    with OscClient(daemon.port) as osc:
        for _ in range(9):
            packet = bundle(packet)
            osc.send_packet(packet)
        assert osc.catch_up() == [("/reverb/mix", [1])] * 8 + [
            ("/error", ["", "limit", "bundles nest at most 8 deep"])]


def test_the_257th_client_is_told_why(daemon, held):
    clients = [held(daemon.connect()) for _ in range(256)]
    for client in clients:
        client.ok("ping")
    assert held(daemon.connect()).read_line() == (
        "ERR limit the daemon takes at most 256 connections")
    clients.pop().close()
    wait_until(lambda: clients[0].get("status/clients") == "255")
    held(daemon.connect()).ok("ping")


@pytest.mark.parametrize("start", [b"", b"deca", b"\0\0\0\x10/rev", b"GET / HTTP/1.1\r\n"])
def test_idle_and_stalled_connections_yield_their_places(daemon, client, held, start):
    client.ok("ping")
    for _ in range(300):
        held(daemon.connect()).socket.sendall(start)
    assert held(daemon.connect()).get("status/clients") == "256"
    client.ok("ping")


def test_the_65th_subscriber_is_told_why(daemon, client, held):
    for _ in range(32):
        held(daemon.connect()).ok("subscribe")
        subscriber = held(OscClient(daemon.port))
        subscriber.ask("/subscribe")
    assert client.send("subscribe") == ["ERR limit there are 64 subscribers already"]
    assert held(OscClient(daemon.port)).ask("/subscribe") == [
        ("/error", ["/subscribe", "limit", "there are 64 subscribers already"])]
    subscriber.ask("/unsubscribe")
    client.ok("subscribe")


def test_a_client_that_never_reads_is_dropped_while_others_are_served(daemon, client, held):
    def is_served_before_the_drop():
        deaf = held(daemon.connect())
        deaf.ok("subscribe")
        deaf.socket.sendall(b"help\n" * 10000)
        meanwhile = client.get("status/clients")
        wait_until(lambda: client.get("status/clients") == "1")
        return meanwhile == "2"

    # The daemon drops it after a fixed time, which a busy machine may let pass before we ask.
    wait_until(is_served_before_the_drop)


def test_a_client_that_reads_may_ask_for_more_than_the_limit(client):
    client.socket.sendall(b"help\n" * 3000)
    client.socket.shutdown(socket.SHUT_WR)
    with client.socket.makefile("rb") as replies:
        assert replies.read().count(b"\nOK\n") == 3000


def test_errors_over_udp_are_rate_limited_for_each_source(daemon, held):
    noisy = held(OscClient(daemon.port))
    errors = []
    start = time.monotonic()
    for _ in range(10):
        for _ in range(100):
            noisy.send("/reverb/decy", 1)
        errors += noisy.catch_up()
    assert 50 <= len(errors) <= 50 + 20 * (time.monotonic() - start)
    assert held(OscClient(daemon.port)).ask("/reverb/decy", 1)[0][0] == "/error"


def test_answers_over_udp_are_rate_limited_for_each_source(daemon, held):
    greedy = held(OscClient(daemon.port))
    answers = (greedy.ask("/reverb/*/*") + greedy.ask("/status") for _ in range(2000))
    refusal = next(arguments for answer in answers for address, arguments in answer
                   if address == "/error")
    assert refusal[1:] == ["limit", "at most 1000 answers a second go over UDP; use TCP"]
    assert len(held(OscClient(daemon.port)).ask("/status")) > 10


def test_a_preset_name_is_short_and_never_a_path(client):
    client.ok("save " + "é" * 64)
    for name in ("é" * 65, "../state", "/tmp/a"):
        assert client.send(f"save {name}")[0].startswith("ERR ")
