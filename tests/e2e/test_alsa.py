"""The daemon on an ALSA plug-in that acts as a sound card. scripts/test-guest has real drivers."""

import signal
import time
from contextlib import ExitStack

import numpy as np
import pytest

from alsa_card import RATE, Card
from harness import FFDND, PATIENCE, run, wait_until
from listening import check_outage, wait_for_audio, wait_for_frames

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
            wait_for_audio(client, "running", PATIENCE, api="alsa")
        return daemon, client

    with ExitStack() as clients:
        yield start


def stall(daemon):
    daemon.process.send_signal(signal.SIGSTOP)
    time.sleep(0.5)  # longer than any buffer
    daemon.process.send_signal(signal.SIGCONT)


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
def test_rtaudio_is_kept_from_24_bit_cards_until_a_plug_converts(make_card, play, form):
    card = make_card(format=form)
    daemon, client = play("rtaudio", runs=False)
    daemon.wait_for_log(f"RtAudio can't open 'default'.*{form}. Set audio.driver to auto, or")
    assert client.get("/status/audio") == "waiting"
    assert card.playback["tape"].stat().st_size == 0

    with card.configuration.open("a") as file:
        file.write("pcm.!default { type plug slave.pcm { type asym capture.pcm in "
                   "playback.pcm out } }")
    wait_for_audio(client, "running", PATIENCE, driver="rtaudio")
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
        xruns = client.number("/status/xruns")
        stall(daemon)
        wait_until(lambda: client.number("/status/xruns") > xruns, what="an xrun")
        assert card.round_trip() == pytest.approx(before, abs=BLOCK / 4)
    assert "lost" not in daemon.log and "drift" not in daemon.log


def test_a_stall_is_counted_under_rtaudio_too(make_card, play):
    card = make_card()
    daemon, client = play("rtaudio")
    card.round_trip()
    xruns = client.number("/status/xruns")
    stall(daemon)
    wait_until(lambda: client.number("/status/xruns") > xruns, what="an xrun")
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


def test_any_pcm_opens_by_name_and_rtaudio_says_that_it_cannot(make_card, play):
    card = make_card(has_input=False)
    config = "audio: {input: in, output: out}"
    daemon, _ = play(config=config)
    card.round_trip()
    daemon.stop()
    daemon, _ = play("rtaudio", config=config, runs=False)
    daemon.wait_for_log("RtAudio can't open '.*' on ALSA: it opens only hw: devices")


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
    wait_for_audio(client, "running", PATIENCE)


@both_drivers
def test_it_waits_for_a_card_that_was_unplugged(make_card, play, driver):
    card = make_card()
    daemon, client = play(driver)
    card.fault("gone").touch()
    daemon.wait_for_log("lost 'default' on ALSA")
    check_outage(daemon, client)
    card.fault("gone").unlink()
    wait_for_audio(client, "running", PATIENCE, driver=driver)
    card.round_trip()
