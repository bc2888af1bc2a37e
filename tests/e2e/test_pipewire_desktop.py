"""A plain `ffdnd` on a desktop's PipeWire."""

import pytest

from harness import FFDND, run, wait_until
from listening import wait_for_audio, wait_for_exact_response
from pipewire_desktop import MICROPHONE, PipeWireDesktop
from sound_servers import PASS_THROUGH
from test_jack_graph import latency_range

HDMI = "Built-in Audio Digital Stereo (HDMI)"


@pytest.fixture
def desktop(sound_server):
    server = sound_server(PipeWireDesktop)
    server.start()
    server.plug_in("Speakers")
    return server


@pytest.fixture(params=["plain", "under pw-jack"])
def run_daemon(request, desktop, start_daemon):
    """Returns a client of a daemon whose audio is running."""
    if request.param == "under pw-jack":
        desktop.use_pw_jack()

    def start(audio=None, **options):
        client = start_daemon(audio=audio, **options).connect()
        request.addfinalizer(client.close)
        wait_for_audio(client, "running", api="jack")
        return client
    return start


def wiring(desktop):
    """The devices that the first input and the first output are connected to."""
    return [{port.rpartition("_")[0] for port in desktop.connected_to(f"ffdnd:{own} 0")}
            for own in ("inport", "outport")]


def test_it_takes_the_graphs_own_latency_though_pulseaudio_is_served_too(desktop, start_daemon):
    desktop.start_pulse()
    desktop.force("quantum", 2048)
    with start_daemon(audio=None).connect() as client:
        wait_for_audio(client, "running", api="jack", driver="native", block=2048)
        assert client.number("/status/latency_ms") < 2 * 2048 / 48
        wait_for_exact_response(desktop, client)


def test_a_pulseaudio_device_that_is_named_is_still_opened(desktop, start_daemon):
    desktop.plug_in("Cable")
    desktop.start_pulse()
    daemon = start_daemon(audio=None, config="audio: {input: Monitor of Cable, output: Speakers}")
    with daemon.connect() as client:
        wait_for_audio(client, "running", api="pulse")
        desktop.unplug("Speakers")
        wait_for_audio(client, "waiting")
    assert "Cable' to 'Speakers'" in daemon.log


def test_a_device_with_no_description_is_no_danger(desktop, start_daemon):
    desktop.tool("pw-cli", "create-node", "adapter", f"""{{ factory.name = support.null-audio-sink
        object.linger = true  node.name = bare  media.class = {MICROPHONE} }}""")
    desktop.start_pulse()
    wait_until(lambda: "bare" in desktop.tool("pactl", "list", "short", "sources"))
    with start_daemon(audio="pulse", config="audio: {input: none}").connect() as client:
        wait_for_audio(client, "running", api="pulse")


def test_it_starts_when_another_program_has_set_the_period(desktop, run_daemon):
    with desktop.other_program(PASS_THROUGH, "other", PIPEWIRE_LATENCY="2048/48000"):
        wait_until(lambda: desktop.tool("jack_connect", "other:outport 0",
                                        "Speakers:playback_FL") == "")
        assert run_daemon().get("/status/block") == "2048"


def test_it_starts_at_a_forced_rate_and_keeps_its_patch_at_the_next(desktop, run_daemon):
    desktop.force("rate", 96000)
    client = run_daemon()
    wait_for_audio(client, "running", sample_rate=96000)
    desktop.tool("jack_connect", "ffdnd:outport 1", "Speakers:playback_FL")
    patch = desktop.connections()
    desktop.force("rate", 44100)
    desktop.force("quantum", 4096)
    wait_for_audio(client, "running", sample_rate=44100, block=4096)
    assert desktop.connections() == patch
    wait_for_exact_response(desktop, client, 44100)


def test_it_passes_the_cards_latency_on_at_each_period(desktop, run_daemon):
    desktop.plug_in("Headset", MICROPHONE)
    client = run_daemon()
    for period in (512, 2048, 256, 1024):
        desktop.force("quantum", period)
        wait_for_audio(client, "running", block=period)
        wait_until(lambda: latency_range(desktop, "ffdnd:outport 0", "capture")[1] ==
                   latency_range(desktop, "ffdnd:inport 0", "capture")[1], what="latency")


def test_with_no_microphone_it_plays_and_takes_one_that_comes(desktop, run_daemon):
    client = run_daemon()
    assert wiring(desktop) == [set(), {"Speakers:playback"}]
    assert client.get("mute") == "0"
    desktop.plug_in("Headset", MICROPHONE)
    wait_until(lambda: wiring(desktop) == [{"Headset:capture"}, {"Speakers:playback"}])
    wait_for_audio(client, "running")
    assert client.get("mute") == "1"


def test_a_null_sink_as_the_input_is_heard_and_never_fed(desktop, run_daemon):
    desktop.plug_in("Reverb send")
    desktop.make_default("Reverb send")
    run_daemon("jack", config="audio: {input: Reverb send}")
    assert wiring(desktop) == [{"Reverb send:monitor"}, {"Speakers:playback"}]


@pytest.mark.parametrize("connect", ["true", "false"])
def test_a_name_with_parentheses_is_only_a_name(desktop, run_daemon, environment, connect):
    desktop.plug_in(HDMI)
    desktop.make_default(HDMI)
    listing = run(FFDND, "--list-devices", env=environment).stdout
    assert f"'{HDMI}': 2 inputs, 2 outputs, 48000 Hz, default output" in listing
    run_daemon("jack", config=f"audio: {{output: '{HDMI}', connect: {connect}}}")
    assert wiring(desktop) == [set(), {f"{HDMI}:playback"} if connect == "true" else set()]


def test_the_defaults_are_the_users_devices_and_no_program(desktop, run_daemon):
    with desktop.other_program(PASS_THROUGH, "other"):
        desktop.plug_in("Headset", MICROPHONE)
        desktop.plug_in("Headphones")
        desktop.make_default("Headphones")
        run_daemon()
        assert wiring(desktop) == [{"Headset:capture"}, {"Headphones:playback"}]


def test_it_waits_for_its_own_card_and_for_the_server(desktop, run_daemon):
    client = run_daemon()
    desktop.plug_in("Laptop")
    desktop.unplug("Speakers")
    wait_for_audio(client, "waiting")
    desktop.plug_in("Speakers")
    wait_for_audio(client, "running")
    assert wiring(desktop) == [set(), {"Speakers:playback"}]

    desktop.tool("jack_connect", "Laptop:monitor_FL", "ffdnd:inport 0")
    desktop.kill()
    wait_for_audio(client, "waiting")
    desktop.start()
    desktop.plug_in("Laptop")
    desktop.plug_in("Speakers")
    wait_until(lambda: wiring(desktop) == [{"Laptop:monitor"}, {"Speakers:playback"}])
    wait_for_audio(client, "running")
