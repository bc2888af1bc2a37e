"""Cards on a desktop's PipeWire that come late, change their profile or have a twin."""

import signal
import time

import pytest

from harness import wait_until
from listening import WITHOUT_PRIORITY, check_stall_is_counted, wait_for_audio, wait_for_frames
from pipewire_desktop import PipeWireDesktop

# The daemon tries again after half a second, or after two.
FRAMES_OF_SEVERAL_ATTEMPTS = 3 * 48000


@pytest.fixture
def desktop(sound_server):
    server = sound_server(PipeWireDesktop)
    server.start()
    return server


@pytest.fixture
def run_daemon(request, desktop, start_daemon):
    def start(state="running", **options):
        daemon = start_daemon(audio="jack", config="audio: {input: none}", **options)
        client = daemon.connect()
        request.addfinalizer(client.close)
        wait_for_audio(client, state)
        return daemon, client
    return start


def wait_for_sound_on(card, desktop, client):
    wait_until(lambda: desktop.nodes_fed() == {card}, what=f"sound on {card}")
    wait_for_audio(client, "running")


@pytest.mark.parametrize("ours_comes_first", [True, False])
def test_it_waits_for_its_card_beside_one_of_the_same_model(desktop, run_daemon, ours_comes_first):
    cards = [desktop.plug_in("Interface"), desktop.plug_in("Interface")]
    ours = cards[0 if ours_comes_first else 1]
    desktop.make_default(ours)
    daemon, client = run_daemon()
    wait_for_sound_on(ours, desktop, client)
    for _ in range(2):
        desktop.unplug(ours)
        wait_for_audio(client, "waiting")
        daemon.wait_for_log("another card like 'Interface' is there")
        wait_for_frames(client, FRAMES_OF_SEVERAL_ATTEMPTS)
        assert (desktop.nodes_fed(), client.get("/status/audio")) == (set(), "waiting")
        ours = desktop.plug_in("Interface")
        wait_for_sound_on(ours, desktop, client)


def test_two_of_one_model_that_play_as_one_device_each_come_back(desktop, start_daemon):
    cards = [desktop.plug_in("Interface"), desktop.plug_in("Interface")]
    start_daemon(audio="jack", config="""
        audio: {input: none}
        reverbs: {front: {outputs: [1, 2]}, rear: {outputs: [3, 4]}}""")
    for turn in (0, 1):
        wait_until(lambda: desktop.nodes_fed() == set(cards), what="sound on both")
        desktop.unplug(cards[turn])
        cards[turn] = desktop.plug_in("Interface")
    wait_until(lambda: desktop.nodes_fed() == set(cards), what="sound on both")


def test_it_follows_a_change_of_profile_but_keeps_a_disconnection(desktop, run_daemon):
    desktop.plug_in("Interface")
    daemon, client = run_daemon()
    wait_until(lambda: desktop.connected_to("ffdnd:outport 1"))
    desktop.tool("jack_disconnect", "ffdnd:outport 1", "Interface:playback_FR")
    wait_for_frames(client, 48000)
    for _ in range(3):
        # PipeWire remakes the node at once. Our tools are slower, so the daemon pauses meanwhile.
        daemon.process.send_signal(signal.SIGSTOP)
        try:
            desktop.unplug("Interface")
            card = desktop.plug_in("Interface")
        finally:
            daemon.process.send_signal(signal.SIGCONT)
        wait_for_sound_on(card, desktop, client)
    assert desktop.connected_to("ffdnd:outport 0") == {"Interface:playback_FL"}
    assert not desktop.connected_to("ffdnd:outport 1")


@pytest.mark.parametrize("description", ["Dummy Output", "Schein-Ausgabe"])
def test_the_silent_sink_that_stands_in_is_no_card(desktop, run_daemon, description):
    if description != "Dummy Output" and " 0." in desktop.tool("pipewire", "--version"):
        pytest.skip("PipeWire 0.3 shows JACK's clients nothing of a sink but its description")
    desktop.plug_in(description, name="auto_null")
    daemon, client = run_daemon("waiting")
    daemon.wait_for_log("PipeWire has no default output|JACK has no device")
    card = desktop.plug_in("Interface")
    desktop.unplug("auto_null")
    wait_for_sound_on(card, desktop, client)


def test_periods_that_it_has_missed_are_xruns(desktop, run_daemon):
    desktop.plug_in("Interface")
    desktop.force("quantum", 2048)
    daemon, client = run_daemon()
    for _ in range(3):
        check_stall_is_counted(daemon, client)


def test_waiting_for_a_card_or_a_server_leaves_rtkit_alone(desktop, run_daemon):
    requests = desktop.start_rtkit()
    daemon, client = run_daemon("waiting", prefix=WITHOUT_PRIORITY)
    wait_until(requests, what="a request for priority")
    wait_for_frames(client, 2 * FRAMES_OF_SEVERAL_ATTEMPTS)
    wait_for_sound_on(desktop.plug_in("Interface"), desktop, client)
    # Two for the client that waited, and two for the one that plays.
    assert requests() <= 4

    began = time.monotonic()
    desktop.kill_pipewire()
    wait_for_audio(client, "waiting")
    wait_for_frames(client, FRAMES_OF_SEVERAL_ATTEMPTS)
    assert requests() <= 4 + 2 * (1 + (time.monotonic() - began) // 10)
