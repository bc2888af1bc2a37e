"""Text and OSC on the control port, the feedback, and the examples of docs/protocol.md."""

import re
import socket
import time

import pytest

from harness import PATIENCE, ROOT, run, wait_until
from osc import OscClient, bundle, encode

every_framing = pytest.mark.parametrize("framing", ["udp", "prefixed", "slip"])
END_OF_SNAPSHOT = "/status/reverb/ffm"


def has_ipv6():
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
    except OSError:
        return False
    return True


def test_the_examples_in_the_manual(daemon, environment):
    page = (ROOT / "docs" / "protocol.md").read_text()
    sessions = "".join(re.findall(r"```console\n(.*?)```", page, re.S))
    examples = re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", sessions.replace("7770", str(daemon.port)),
                          re.M)
    assert len(examples) == page.count("\n$ ") > 0
    for command, output in examples:
        printed = run("bash", "-c", command, env=environment | {"no_proxy": "*"}).stdout
        assert printed.splitlines() == output.splitlines(), command


def test_help_and_the_manual_name_every_address(client):
    pages = "".join((ROOT / "docs" / page).read_text() for page in ("protocol.md", "parameters.md"))
    names = [line.split()[1] for line in client.ok("help")]
    names += [line.split()[0].split("/")[-1] for line in client.ok("status")]
    assert len(names) > 50
    assert [name for name in names if not re.search(rf"[`/]{name}\b", pages)] == []


@pytest.mark.skipif(not has_ipv6(), reason="no IPv6 here")
@every_framing
def test_ipv6(daemon, framing):
    with OscClient(daemon.port, framing, "::1") as osc:
        assert osc.ask("/reverb/mix") == [("/reverb/mix", [1])]


@every_framing
def test_sets_queries_errors_and_bundles(daemon, framing):
    with OscClient(daemon.port, framing) as osc:
        assert osc.ask("/reverb/gain", -6.84375) == []  # its bytes need both of SLIP's escapes
        assert osc.ask("/reverb/gain") == [("/reverb/gain", [-6.84375])]
        assert osc.ask("/reverb/decay", 900) == [("/reverb/decay", [100])]
        osc.send_packet(b"/cut\0\0\0\0,f\0\0")
        assert osc.catch_up() == [("/error", ["", "type", "not an OSC packet: it is cut short"])]

        osc.send_packet(bundle(encode("/reverb/size", 5), encode("/reverb/decy", 2)))
        assert osc.catch_up() == [
            ("/error", ["/reverb/decy", "unknown", "no parameter 'decy'; did you mean 'decay'?"])]
        assert osc.ask("/reverb/size") != [("/reverb/size", [5])]
        osc.send_packet(bundle(encode("/reverb/{size,decay}", 5), encode("/reverb/ffm", "sfm"),
                               encode("/sync")))
        assert osc.receive() == ("/sync", [1])
        assert osc.ask("/*/{size,decay}") == [("/reverb/size", [5]), ("/reverb/decay", [5])]
        assert osc.ask("/status/reverb/ffm") == [("/status/reverb/ffm", ["scalar"])]


def test_unframed_osc(daemon):
    with OscClient(daemon.port, "unframed") as osc:
        # The first byte of -3.0 is SLIP's END.
        osc.send_packet(encode("/reverb/gain", -3.0) + encode("/reverb/decay", 900))
        assert osc.catch_up() == [("/reverb/decay", [100])]
        assert osc.ask("/reverb/gain") == [("/reverb/gain", [-3])]
        osc.send_packet(bundle(encode("/reverb/size", 5), encode("/reverb/size")))
        assert osc.receive() == ("/reverb/size", [5])


@pytest.mark.parametrize("packet", [encode("/reverb/gain", -3.0),
                                    bundle(encode("/reverb/gain", -3.0))])
@pytest.mark.parametrize("hangs_up", [False, True])
def test_one_unframed_packet_is_enough(daemon, client, packet, hangs_up):
    with OscClient(daemon.port, "unframed") as osc:
        osc.send_packet(packet)
        if hangs_up:
            osc.socket.shutdown(socket.SHUT_WR)
        wait_until(lambda: client.get("gain") == "-3")


def test_a_preset_with_a_number_for_a_name_loads_by_that_number(daemon, client):
    client.ok("decay 7")
    client.ok("save 12")
    with OscClient(daemon.port) as osc:
        for number in (12, 12.0):
            client.ok("preset hall")
            assert osc.ask("/reverb/preset", number) == []
            assert client.get("decay") == "7"


@pytest.mark.parametrize("framing, start",
                         [("prefixed", 0), ("slip", 0), ("slip", 1), ("unframed", 0)])
def test_a_stream_that_comes_a_byte_at_a_time(daemon, client, framing, start):
    with OscClient(daemon.port, framing) as osc:
        osc.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        for byte in osc.framed(encode("/reverb/decay", 7.5))[start:]:
            osc.socket.send(bytes([byte]))
            client.ok("ping")  # the daemon has had a turn
        assert osc.ask("/reverb/decay") == [("/reverb/decay", [7.5])]


def test_replies_keep_their_order_and_all_come_before_the_close(daemon):
    commands = "".join(f"seed {n}\nsync\nseed\n" for n in range(5)) + "seed\n" * 20000 + "mix"
    replies = run("nc", "-N", "127.0.0.1", daemon.port, input=commands).stdout
    assert replies == ("".join(f"OK\nOK\n/reverb/seed {n}\nOK\n" for n in range(5))
                       + "/reverb/seed 4\nOK\n" * 20000 + "/reverb/mix 1\nOK\n")


def test_quit_closes_the_connection_alone(daemon, client):
    assert run("nc", "127.0.0.1", daemon.port, input="quit\n" + "mix 0\n" * 9000).stdout == "OK\n"
    assert client.get("mix") == "1"


@every_framing
def test_two_clients_stay_in_step_and_the_sweeper_gets_no_echo(daemon, framing):
    fader = "/reverb/norm/decay"
    with OscClient(daemon.port, framing) as sweeper, OscClient(daemon.port, framing) as watcher:
        for osc in (sweeper, watcher):
            osc.send("/subscribe")
            assert fader in dict(osc.until(END_OF_SNAPSHOT))
        # A set that may have crossed the snapshot is answered. The meters count off that 0.5 s.
        for _ in range(7):
            watcher.until("/status/load")
        seen = []
        for stop in range(16, 129, 16):
            for step in range(stop - 15, stop + 1):
                sweeper.send(fader, step / 128)
            seen += [value for address, value in watcher.until(fader, stop / 128)
                     if address == fader]
        assert seen == sorted(seen) and len(seen) < 128

        watcher.send("/reverb/mute", 1)
        heard = dict(sweeper.until("/reverb/text/mute", "on"))
        if heard.get("/reverb/decay") != [100]:
            heard.update(sweeper.until("/reverb/decay", 100))
        heard.update(sweeper.catch_up())
        assert heard["/reverb/text/decay"] == ["100 s"]
        assert fader not in heard


def test_pushed_lines_never_fall_inside_a_reply(daemon, client):
    with daemon.connect() as subscriber:
        subscriber.ok("subscribe")
        lines = []
        deadline = time.monotonic() + PATIENCE
        while sum("level_out" in line for line in lines) < 4:
            assert time.monotonic() < deadline
            subscriber.socket.sendall(b"/reverb\n")
            while (line := subscriber.read_line()).startswith("* "):
                lines.append(line)
            assert all(line.startswith("/") for line in iter(subscriber.read_line, "OK"))
        client.ok("decay 2.5")
        label = '/reverb/text/decay "2.5 s"'
        wait_until(lambda: subscriber.ok("ping") or label in subscriber.pushed)
        subscriber.ok("unsubscribe")
        subscriber.pushed.clear()
        with OscClient(daemon.port) as clock:
            clock.send("/subscribe")
            for _ in range(3):
                clock.until("/status/load")
        subscriber.ok("ping")
        assert subscriber.pushed == []


@pytest.mark.parametrize("host", ["127.0.0.1", "localhost"])
def test_a_fixed_target_gets_feedback_though_a_subscriber_vanished(start_daemon, host):
    with socket.socket(type=socket.SOCK_DGRAM) as target:
        target.bind(("127.0.0.1", 0))
        target.settimeout(PATIENCE)
        daemon = start_daemon(config=f"control: {{feedback: ['{host}:{target.getsockname()[1]}']}}")
        with OscClient(daemon.port) as vanishing:
            vanishing.ask("/subscribe")
        with daemon.connect() as client:
            for decay in (3.0, 4.0, 5.0):
                client.ok(f"decay {decay}")
                wait_for_datagram(target, encode("/reverb/decay", decay))


@pytest.mark.parametrize("target, cause", [("192.0.2.7:9000", "from loopback; set control.bind"),
                                           ("192.0.2.255:9000", "from loopback; set control.bind")])
def test_a_target_that_can_never_be_reached_gets_a_warning(start_daemon, target, cause):
    daemon = start_daemon(config=f"control: {{feedback: ['{target}']}}")
    daemon.wait_for_log(f"the feedback target {target} can't be reached {cause}")


def wait_for_datagram(listener, datagram):
    deadline = time.monotonic() + PATIENCE
    while listener.recv(1500) != datagram:
        assert time.monotonic() < deadline


@pytest.mark.parametrize("framing", ["udp", "slip"])
def test_with_no_echo_a_repeat_of_the_snapshot_is_carried_out(daemon, client, framing):
    client.ok("decay 7")
    with OscClient(daemon.port, framing) as osc:
        osc.send("/subscribe", "no_echo")
        osc.until("/reverb/preset")
        osc.send("/reverb/preset", "hall")
        wait_until(lambda: client.get("decay") == "2.4")


def test_the_daemon_cannot_be_made_its_own_subscriber(daemon, client):
    with OscClient(daemon.port) as osc:
        ((_, (_, code, sentence)),) = osc.ask("/subscribe", daemon.port)
    assert code == "range" and "own port" in sentence
    assert client.get("status/clients") == "1"
