"""Access rules and Zeroconf, between two network namespaces that nothing else can reach."""

import ctypes
import os
import socket
from contextlib import ExitStack, contextmanager

import pytest

from background import running
from harness import PATIENCE, run, wait_until
from osc import OscClient, encode
from test_protocol import wait_for_datagram
from test_reload import reload
from web import UPGRADE, fetch

SERVER, TABLET, PHONE, STRANGER = "192.168.77.1", "192.168.77.2", "192.168.77.3", "10.77.0.2"
CLONE_NEWNET = 0x40000000
libc = ctypes.CDLL(None)


@contextmanager
def inside(namespace):
    """Sockets and processes that are made meanwhile belong to it. None makes a new one."""
    with open("/proc/thread-self/ns/net") as outside:
        if namespace is not None:
            assert libc.setns(namespace.fileno(), CLONE_NEWNET) == 0
        elif libc.unshare(CLONE_NEWNET) != 0:
            pytest.skip("making network namespaces needs root")
        try:
            yield
        finally:
            assert libc.setns(outside.fileno(), CLONE_NEWNET) == 0


@pytest.fixture
def afar():
    """The test runs on the server's side of a cable. `with afar():` moves to the other side."""
    with inside(None), open("/proc/thread-self/ns/net") as far, inside(None):
        run("ip", "-batch", "-", input=f"""link set lo up
            link add near type veth peer name far netns /proc/{os.getpid()}/fd/{far.fileno()}
            address add {SERVER}/24 dev near
            link set near up
            route add {STRANGER} dev near""")
        with inside(far):
            # An IPv6 address would turn up a second later, and make a browser drop its requests.
            run("ip", "link", "set", "far", "addrgenmode", "none")
            run("ip", "-batch", "-", input="".join(
                f"address add {address}/24 dev far\n" for address in (TABLET, PHONE, STRANGER))
                + "link set far up")
            wait_until(lambda: "state UP" in run("ip", "link", "show", "far").stdout)
        yield lambda: inside(far)


def lan(**keys):
    return "control:\n  bind: 0.0.0.0\n" + "".join(f"  {k}: {v}\n" for k, v in keys.items())


def assert_served(daemon, source, framing):
    with OscClient(daemon.port, framing, SERVER, source) as osc:
        assert osc.ask("/reverb/mute") == [("/reverb/mute", [0])]


def assert_ignored(daemon, local, source, framing):
    """It gets no reply and changes nothing."""
    with OscClient(daemon.port, framing, SERVER, source) as osc:
        osc.send("/reverb/mute", 7)
        if framing == "udp":
            # Datagrams are served in order, so once this one has acted, so has that.
            local.send("/ping")
            local.until("/ping")
            osc.socket.setblocking(False)
        with pytest.raises((BlockingIOError, ConnectionError)):
            osc.receive()
    assert local.ask("/reverb/mute") == [("/reverb/mute", [0])]


def test_by_default_other_machines_cannot_connect(afar, daemon):
    with afar(), pytest.raises(ConnectionRefusedError):
        daemon.connect(SERVER)


@pytest.mark.parametrize("framing", ["udp", "slip"])
def test_the_private_subnet_is_served_and_a_list_narrows_it(afar, start_daemon, framing):
    daemon = start_daemon(config=lan())
    with OscClient(daemon.port) as local, afar():
        assert_served(daemon, PHONE, framing)
        assert_ignored(daemon, local, STRANGER, framing)
        with OscClient(daemon.port, framing, SERVER, PHONE) as subscriber:
            subscriber.ask("/subscribe")
            reload(daemon, lan(allow=f"[127.0.0.1, {TABLET}, 10.77.0.0/16]"))
            assert local.ask("/status/clients") == [("/status/clients", [0])]
        assert_ignored(daemon, local, PHONE, framing)
        assert_served(daemon, TABLET, framing)
        assert_served(daemon, STRANGER, framing)


def test_other_machines_give_the_token_first(afar, start_daemon):
    daemon = start_daemon(config=lan(token="open sesame"))
    with OscClient(daemon.port) as local, afar(), daemon.connect(SERVER) as text:
        for command in ("mute on", "status", "subscribe", "subscribe 9000", "auth open", "mute on"):
            assert text.send(command)[0].startswith("ERR denied")
        text.ok('auth "open sesame"')
        assert text.get("mute") == "0"

        with OscClient(daemon.port, "prefixed", SERVER) as osc:
            osc.send("/reverb/mute", 1)
            assert osc.receive()[1][1] == "denied"
            assert osc.ask("/auth", "open sesame") == []
        assert_ignored(daemon, local, TABLET, "udp")

        for extra, welcome in (({}, 200), (UPGRADE, 101)):
            def status(target, **headers):
                return fetch(daemon.port, target, extra | headers, SERVER).status
            assert status("/") == status("/", Accept="text/html", Upgrade="websocket") == 401
            assert status("/?token=open") == 401
            assert status("/?token=open%20sesame") == welcome
            assert status("/", Authorization="Bearer open sesame") == welcome

        reload(daemon, lan(token="new", allow=f"[127.0.0.1, {TABLET}]"))
        with pytest.raises(ConnectionError):
            text.ok("mute")
        assert_served(daemon, TABLET, "udp")


@pytest.mark.parametrize("own, peer", [("192.168.77.9/24", TABLET), ("fd77::9/64", "fd77::2")])
def test_udp_is_answered_from_the_address_that_was_called(afar, start_daemon, own, peer):
    if ":" in own:
        run("ip", "address", "add", "fd77::3/64", "dev", "near", "nodad")  # nearer to the peer's
        with afar():
            run("ip", "address", "add", f"{peer}/64", "dev", "far", "nodad")
    run("ip", "address", "add", own, "dev", "near", *["nodad"] * (":" in own))
    daemon = start_daemon(config=lan())
    with afar(), OscClient(daemon.port, "udp", own.split("/")[0], peer) as osc:
        osc.send("/subscribe")
        osc.until("/status/load")


@pytest.mark.parametrize("broadcast", ["192.168.77.255", "255.255.255.255"])
def test_a_broadcast_target_reaches_the_subnet(afar, start_daemon, broadcast):
    daemon = start_daemon(config=lan(feedback=f"['{broadcast}:9000']"))
    with afar(), socket.socket(type=socket.SOCK_DGRAM) as tablet:
        tablet.bind(("", 9000))
        tablet.settimeout(PATIENCE)
        with OscClient(daemon.port, "udp", SERVER, PHONE) as phone:
            phone.send("/reverb/decay", 7.0)
        wait_for_datagram(tablet, encode("/reverb/decay", 7.0))


def test_a_target_with_no_route_gets_a_warning_and_its_values_once_there_is_one(afar, start_daemon):
    with afar():
        run("ip", "address", "add", "10.88.0.2/24", "dev", "far")
        tablet = socket.socket(type=socket.SOCK_DGRAM)
    with tablet:
        tablet.bind(("", 9000))
        tablet.settimeout(PATIENCE)
        daemon = start_daemon("--set", "decay=7", config=lan(feedback="['10.88.0.2:9000']"))
        daemon.wait_for_log("can't send to the feedback target 10.88.0.2:9000: Network is unreach")
        run("ip", "address", "add", "10.88.0.1/24", "dev", "near")
        wait_for_datagram(tablet, encode("/reverb/decay", 7.0))


def test_one_other_machine_cannot_hold_every_place(afar, start_daemon):
    daemon = start_daemon(config=lan())
    with afar(), ExitStack() as stack:
        for _ in range(64):
            stack.enter_context(daemon.connect(SERVER)).ok("ping")
        assert stack.enter_context(daemon.connect(SERVER)).read_line().startswith("ERR limit")
        assert_served(daemon, PHONE, "slip")


def test_a_reload_opens_the_same_port_to_the_lan(afar, start_daemon):
    daemon = start_daemon(config="control: {bind: localhost}")
    with daemon.connect() as client:
        reload(daemon, lan())
        client.ok("ping")
    with afar():
        assert_served(daemon, TABLET, "udp")


BUS = """<busconfig><listen>{address}</listen><policy context="default">
<allow user="*"/><allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/>
</policy></busconfig>"""


def test_zeroconf_announces_on_the_lan_alone(afar, start_daemon, environment, tmp_path):
    def announced():
        lines = run("avahi-browse", "--all", "--resolve", "--terminate", "--parsable",
                    "--no-db-lookup", env=environment).stdout.splitlines()
        return {(fields[4], int(fields[8])) for fields in (line.split(";") for line in lines)
                if fields[:3] == ["=", "near", "IPv4"]}

    bus = f"unix:abstract=ffdn-{os.getpid()}"  # such a name exists in this namespace alone
    environment["DBUS_SYSTEM_BUS_ADDRESS"] = bus
    (tmp_path / "bus.conf").write_text(BUS.format(address=bus))
    (tmp_path / "avahi.conf").write_text("[server]\nuse-ipv6=no\n[wide-area]\nenable-wide-area=no")
    avahi = ("mount -t tmpfs none /run && "
             'exec avahi-daemon --no-drop-root --no-chroot --no-rlimits --file "$0"')
    # They start first, and must find Avahi when it comes.
    start_daemon(state_dir=tmp_path / "loopback")
    start_daemon(config=lan(announce="false"), state_dir=tmp_path / "quiet")
    daemon = start_daemon(config=lan())
    daemon.wait_for_log("not announced")
    run("ip", "-batch", "-", input="""link add other type veth peer name unplugged
        address add 192.168.88.1/24 dev other
        link set unplugged up
        link set other up""")
    elsewhere = start_daemon(config="{audio: {name: elsewhere}, control: {bind: 192.168.88.1}}",
                             state_dir=tmp_path / "elsewhere")
    with running(tmp_path / "bus.log", "dbus-daemon", "--nofork", "--print-address",
                 "--config-file", tmp_path / "bus.conf"):
        wait_until(lambda: bus in (tmp_path / "bus.log").read_text())
        with running(tmp_path / "avahi.log", "unshare", "--mount", "sh", "-c", avahi,
                     tmp_path / "avahi.conf", env=environment):
            daemon.wait_for_log("announced as 'ffdnd'")
            elsewhere.wait_for_log("announced as 'elsewhere'")
            twin = start_daemon(config=lan(), state_dir=tmp_path / "twin")
            twin.wait_for_log("announced as 'ffdnd #2'")
            wanted = {(kind, port) for port in (daemon.port, twin.port)
                      for kind in ("_osc._udp", "_osc._tcp", "_oscjson._tcp")}
            # avahi-browse ends after a second, with what has come by then.
            assert wait_until(lambda: (found := announced()) >= wanted and found) == wanted
