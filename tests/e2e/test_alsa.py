"""The daemon on an ALSA plug-in that acts as a sound card. scripts/test-guest has real drivers."""

import re
import subprocess
from contextlib import ExitStack

import numpy as np
import pytest

from alsa_card import RATE, Card
from harness import FFDND, run, wait_until
from listening import check_outage, check_stall_is_counted, wait_for_audio, wait_for_frames

BLOCK = 1024
both_drivers = pytest.mark.parametrize("driver", ["native", "rtaudio"])


@pytest.fixture
def make_card(tmp_path, environment):
    return lambda **settings: Card(tmp_path, environment, **settings)


@pytest.fixture
def play(start_daemon):
    """Starts a daemon that passes its input through, and gives it with a client."""
    def start(driver="auto", block=BLOCK, config="", runs=True):
        daemon = start_daemon("--driver", driver, "--block", block, "--set", "mix=0",
                              audio="alsa", config=config)
        client = clients.enter_context(daemon.connect())
        if runs:
            wait_for_audio(client, "running", api="alsa")
        return daemon, client

    with ExitStack() as clients:
        yield start


def latency_frames(client):
    return client.number("/status/latency_ms") * RATE / 1000


# Each format meets another, so that an error in reading can't cancel one in writing.
@pytest.mark.parametrize("driver, capture, playback, access", [
    ("native", "FLOAT_LE", "S16_LE", "RW_INTERLEAVED"),
    ("native", "S16_LE", "S24_LE", "RW_NONINTERLEAVED"),
    ("native", "S24_LE", "S24_3LE", "MMAP_INTERLEAVED"),
    ("native", "S24_3LE", "S32_LE", "MMAP_NONINTERLEAVED"),
    ("native", "S32_LE", "FLOAT_LE", "RW_INTERLEAVED"),
    ("rtaudio", "S16_LE", "S32_LE", "RW_INTERLEAVED"),
    ("rtaudio", "S32_LE", "FLOAT_LE", "RW_NONINTERLEAVED"),
])
def test_samples_come_out_as_they_went_in(make_card, play, driver, capture, playback, access):
    card = make_card(capture={"format": capture}, playback={"format": playback}, access=access)
    _, client = play(driver)
    assert client.get("/status/driver") == driver
    card.round_trip()


@pytest.mark.parametrize("form", ["S24_LE", "S24_3LE"])
def test_rtaudio_is_kept_from_24_bit_cards_unless_a_plug_converts(make_card, play, form):
    card = make_card(format=form)
    daemon, client = play("rtaudio")
    assert client.get("/status/driver") == "native"
    daemon.wait_for_log(f"RtAudio can't open 'default'.*{form}, so the native driver plays")
    card.round_trip()
    daemon.stop()

    card.put_plug_in_front()
    _, client = play("rtaudio")
    assert client.get("/status/driver") == "rtaudio"
    card.round_trip()


def test_auto_falls_back_to_rtaudio_and_native_does_not(make_card, play):
    card = make_card(format="FLOAT64_LE")
    daemon, client = play("native", runs=False)
    daemon.wait_for_log("its sample format is none of .* put 'plughw:'")
    assert client.get("/status/audio") == "waiting"
    daemon.stop()

    _, client = play("auto")
    assert client.get("/status/driver") == "rtaudio"
    card.round_trip()


def test_each_stall_is_counted_and_the_round_trip_is_as_before(make_card, play):
    card = make_card(format="S32_LE")
    daemon, client = play()
    assert client.get("/status/driver") == "native"
    before = card.round_trip()
    assert before == pytest.approx(latency_frames(client), abs=BLOCK / 4)
    assert before >= 2 * BLOCK

    for _ in range(2):
        check_stall_is_counted(daemon, client)
        assert card.round_trip() == pytest.approx(before, abs=BLOCK / 4)
    assert "lost" not in daemon.log and "drift" not in daemon.log


def test_a_stall_is_counted_under_rtaudio_too(make_card, play):
    card = make_card()
    daemon, client = play("rtaudio")
    card.round_trip()
    check_stall_is_counted(daemon, client)
    card.round_trip()


def test_it_plays_on_after_a_suspend_which_is_no_xrun(make_card, play):
    card = make_card()
    daemon, client = play(block=2 * BLOCK)
    before = card.round_trip()

    def suspends_without_an_xrun():  # a busy machine has xruns of its own
        xruns = client.number("/status/xruns")
        card.fault("suspended").touch()
        wait_until(lambda: not card.fault("suspended").exists(), what="the suspend")
        assert card.round_trip() == pytest.approx(before, abs=BLOCK / 4)
        return client.number("/status/xruns") == xruns

    wait_until(suspends_without_an_xrun)
    assert "lost" not in daemon.log


@pytest.mark.parametrize("ppm", [-20000, 20000])
def test_drift_gives_counted_xruns_and_one_warning(make_card, play, ppm):
    make_card(playback={"ppm": ppm})
    daemon, client = play(block=512)
    daemon.wait_for_log("warning: the clocks of the ALSA input and output drift apart")
    xruns = client.number("/status/xruns")
    wait_until(lambda: client.number("/status/xruns") > max(xruns, 1), what="another xrun")
    wait_for_frames(client, RATE // 5)
    assert daemon.log.count("drift") == 1 and "lost" not in daemon.log


def test_a_card_that_takes_many_blocks_at_once_gets_a_longer_buffer(make_card, play):
    card = make_card(playback={"prefetch": 2000})
    daemon, client = play(block=512)
    assert client.number("/status/block") == 512
    assert card.round_trip() > 2000
    daemon.wait_for_log("can't keep up with a buffer of 3 blocks")


@both_drivers
def test_a_card_with_more_channels_has_its_spare_ones_silent(make_card, play, driver):
    card = make_card(format="S32_LE", channels=10)
    play(driver, config="reverbs: {reverb: {inputs: [3, 4], outputs: [3, 4]}}")
    card.round_trip(channels=(2, 3))


@both_drivers
@pytest.mark.parametrize("channels", [1, 4])
def test_a_plug_mixes_nothing_into_or_out_of_a_mono_reverb(make_card, play, driver, channels):
    card = make_card(channels=channels, format="S32_LE", access="MMAP_INTERLEAVED")
    card.put_plug_in_front()
    _, client = play(driver, config="reverbs: {guitar: {inputs: [1], outputs: [1]}}")
    assert client.get("/status/driver") == driver
    card.round_trip(channels=[0])


@pytest.mark.parametrize("driver, config", [("native", ""), ("rtaudio", "audio: {input: none}")])
def test_a_card_with_one_long_buffer_is_as_prompt_as_any(make_card, play, driver, config):
    card = make_card(buffer=16384)
    daemon, client = play(driver, config=config)
    # A busy machine may have made it ask for more.
    blocks = int((re.findall(r"asked for (\d+)", daemon.log) or [3])[0])
    for _ in range(2):
        assert BLOCK <= latency_frames(client) <= (blocks + 0.25) * BLOCK
        if not config:
            assert card.round_trip() == pytest.approx(blocks * BLOCK, abs=BLOCK / 4)
        check_stall_is_counted(daemon, client)


@pytest.mark.parametrize("name", ["default", "hw:USB,0", "hw:0,0"])
@pytest.mark.parametrize("node", ["controlC0", "seq"])
def test_a_card_that_is_closed_to_the_user_is_not_called_absent(start_daemon, environment, name,
                                                                node):
    # A /dev with one closed node, for a user who is not root.
    closed = ["unshare", "--map-root-user", "--mount", "sh", "-c", f"""
        mount -t tmpfs tmpfs /dev && mkdir /dev/snd && : >/dev/snd/{node} && chmod 0 /dev/snd/* &&
        exec unshare --map-user=1000 "$@" """, "sh"]
    if subprocess.run([*closed, "true"]).returncode != 0:
        pytest.skip("this machine allows no user namespaces")
    del environment["ALSA_CONFIG_PATH"]
    daemon = start_daemon(audio="alsa", config=f"audio: {{output: '{name}'}}", prefix=closed)
    daemon.wait_for_log("ALSA has no")
    listing = run(*closed, FFDND, "--list-devices", "--audio", "alsa", env=environment).stdout
    for text in (daemon.log, listing):
        assert ("permission is denied; join the group audio" in text) == (node == "controlC0")


def test_a_card_with_too_few_channels_is_refused(make_card, play):
    make_card(channels=1)
    daemon, _ = play(runs=False)
    daemon.wait_for_log("too few channels: 'default' has 1 output, but the reverbs use output 2")


@both_drivers
@pytest.mark.parametrize("has_input, config", [(False, ""), (True, "audio: {input: none}")])
def test_it_plays_with_no_input(make_card, play, driver, has_input, config):
    card = make_card(has_input=has_input)
    daemon, client = play(driver, config=config)
    daemon.wait_for_log("no input to 'default'")
    assert not card.next_output()[1].any()
    client.ok("mix 1")
    client.ok("sync")
    client.ok("impulse")
    wait_until(lambda: np.abs(card.next_output()[1]).max() > 1e-5, what="the tail")


@both_drivers
def test_any_pcm_opens_by_name(make_card, play, driver):
    card = make_card(has_input=False)
    daemon, _ = play(driver, config="audio: {input: in, output: out}")
    card.round_trip()
    assert ("it opens only hw: devices" in daemon.log) == (driver == "rtaudio")


def test_a_pcm_that_keeps_no_time_is_given_up(make_card, play):
    with make_card().configuration.open("a") as file:
        file.write("pcm.nothing { type null }")
    daemon, client = play(config="audio: {input: none, output: nothing}", runs=False)
    daemon.wait_for_log("it keeps no time")
    wait_for_audio(client, "waiting")


@both_drivers
def test_a_busy_card_is_listed_as_busy_and_taken_once_it_is_free(make_card, play, environment,
                                                                 driver):
    card = make_card()
    listing = FFDND, "--list-devices", "--audio", "alsa", "--driver", driver
    assert "'default': 2 inputs, 2 outputs, 48000 Hz" in run(*listing, env=environment).stdout
    card.fault("busy").touch()
    assert "'default': input busy, output busy" in run(*listing, env=environment).stdout
    daemon, client = play(driver, runs=False)
    daemon.wait_for_log("ALSA can't open the output 'default': it is busy")
    card.fault("busy").unlink()
    wait_for_audio(client, "running")


@both_drivers
def test_it_waits_for_a_card_that_was_unplugged(make_card, play, driver):
    card = make_card()
    daemon, client = play(driver)
    card.fault("gone").touch()
    daemon.wait_for_log("lost 'default' on ALSA")
    check_outage(daemon, client)
    card.fault("gone").unlink()
    wait_for_audio(client, "running", driver=driver)
    card.round_trip()
