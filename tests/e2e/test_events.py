"""The log tells what happened while nobody was there, and `resume` ends a panic."""

import re
import shlex
import signal

import numpy as np
import pytest
from scipy.io import wavfile

from harness import run, wait_until
from listening import wait_for_audio, wait_for_frames
from osc import OscClient
from test_reload import reload
from web import fetch, post

TWO = "reverbs: {voice: {}, drums: {}}"


def events(client, kind=None):
    """The (count, text) of each event of a kind, or of all that a busy machine can't cause."""
    rows = [shlex.split(line)[1:] for line in client.ok("/events")]
    return [(int(count), text) for its_kind, count, _, text in rows
            if its_kind == kind or not kind and its_kind not in ("xrun", "overload")]


def mutes(client):
    return client.get("voice/mute"), client.get("drums/mute")


@pytest.mark.parametrize("framing", ["udp", "slip"])
def test_a_refused_cue_is_one_line_and_its_repeats_are_counted(daemon, client, framing):
    for _ in range(5):
        with OscClient(daemon.port, framing) as desk:
            desk.ask("/reverb/preset", "Finale\n<3>forged")
    ((count, text),) = events(client, "refused_command")
    assert count == 5 and re.search(r"'/reverb/preset' from 127\.0\.0\.1 over .*Finale", text)
    daemon.stop()
    lines = [line for line in daemon.log.splitlines() if "forged" in line]
    assert all(text in line for line in lines) and "; 5 in all)" in lines[-1] and len(lines) < 4


def test_each_way_to_be_refused_is_told(daemon, client):
    with OscClient(daemon.port) as desk:
        desk.send("/reverb/decy", 3)
        desk.send("/reverb/decay", "long")
        desk.send_packet(b"decay 3\n")
        desk.catch_up()
    client.send("size 1e6")
    client.send('save "open')
    post(daemon.port, "/server/preset?name=x", b"decay: [")
    fetch(daemon.port, "/%zz")
    fetch(daemon.port, "/", {"Origin": "http://elsewhere.example"})
    for kind, causes in {"unknown_address": ["did you mean 'decay'"],
                         "refused_command": ["/server/preset", "size is", "'long'"],
                         "bad_packet": ["HTTP", "over TCP", "over UDP"],
                         "refused_sender": ["elsewhere.example"]}.items():
        for (_, text), cause in zip(events(client, kind), causes, strict=True):
            assert cause in text and text in daemon.log


def test_a_sender_that_is_not_allowed_is_told(start_daemon):
    daemon = start_daemon(config="control: {allow: [127.0.0.1]}")
    for framing, what in [("udp", "packet"), ("slip", "connection")]:
        with OscClient(daemon.port, framing, source="127.0.0.2") as stranger:
            if framing == "udp":
                stranger.send("/panic")
            daemon.wait_for_log(rf"refused a {what} from 127\.0\.0\.2 .*control\.allow")


def test_a_flood_neither_fills_the_log_nor_hides_a_cue(daemon, client):
    for number in range(1000):
        with OscClient(daemon.port, source=f"127.0.0.{1 + number % 200}") as desk:
            desk.ask(f"/fader/{number}" + "x" * 900, 1)
    client.send("preset Finale")
    assert "Finale" in daemon.log and len(daemon.log) < 15000
    assert sum(count for count, _ in events(client, "unknown_address")) == 1000
    with OscClient(daemon.port) as desk:
        assert len(desk.ask("/events")) >= 22


def test_no_token_is_logged(start_daemon):
    token = "Kx7/" + "0123456789abcdef" * 6
    daemon = start_daemon(config=f"control: {{token: {token}}}")
    with daemon.connect() as client:
        for slip in ["auth {}x", "{}", "auth/{}", "auth={}", "preset {}", "decay {}", 'auth "{}']:
            assert client.send(slip.format(token))[-1].startswith("ERR")
        assert client.send("auth last-years-secret")[-1].startswith("ERR")
        assert fetch(daemon.port, "/?token=last-years-secret", {"Via": "1.1 desk"}).status == 401
        told = daemon.log + str(events(client))
    assert "not the token" in told and "***" in told
    assert "456789ab" not in told and "last-years" not in told


def test_healthy_clients_log_nothing(start_daemon):
    daemon = start_daemon(config="control: {token: sesame}")
    with daemon.connect() as client, OscClient(daemon.port) as tablet:
        for message in [("/ping",), ("/accxyz", 0.1, 0.2, 0.3), ("/2",), ("/reverb/mix/z", 1),
                        ("/reverb/decay", 900), ("/panic", 0), ("/resume", 0), ("/status",),
                        ("/subscribe", "no_echo")]:
            tablet.ask(*message)
        for target in ["/", "/?HOST_INFO", "/reverb/decay?VALUE", "/favicon.ico", "/reverb?NONE"]:
            fetch(daemon.port, target)
        assert fetch(daemon.port, "/", {"Via": "1.1 desk"}).status == 401
        client.ok("help")
        assert events(client) == []


def test_resume_opens_what_panic_muted_and_a_muted_start_says_how(start_daemon):
    daemon = start_daemon(config=TWO)
    with daemon.connect() as client, OscClient(daemon.port) as desk:
        client.ok("drums/mute on")
        desk.ask("/panic")
        desk.ask("/panic")
        assert client.get("status/voice/muted_by_panic") == "1"
    assert "panic from 127.0.0.1 over UDP" in daemon.log
    daemon.stop()

    daemon = start_daemon(config=TWO)
    reload(daemon, TWO)
    with daemon.connect() as client:
        told = events(client, "muted_start")
        assert [count for count, _ in told] == [2, 2]
        for reason, after in [("for voice, because panic", ("0", "1")),
                              ("for drums, because a client", ("0", "0"))]:
            (text,) = [text for _, text in told if reason in text]
            run("bash", "-c", text.partition("When it is safe: ")[2])
            assert mutes(client) == after
        # The log's command names localhost, which may be either address.
        assert re.search(r"resume from (127\.0\.0\.1|::1) over TCP: opened voice\n", daemon.log)

        client.ok("panic")
        client.ok("voice/mute on")
        client.ok("resume")
        assert mutes(client) == ("1", "0")


def test_a_mute_in_the_configuration_is_told_and_outlasts_resume(start_daemon):
    daemon = start_daemon(config="""reverbs: {voice: {mute: on}, drums: {limits: {mute: off}},
                                              resume: {limits: {mute: on}}}""")
    assert "mute is on for resume, because a limit locks it" in daemon.log
    assert "mute is on for voice, because the configuration says so" in daemon.log
    assert "/resume is the reverb of that name" in daemon.log
    with daemon.connect() as client:
        client.ok("panic")
        assert mutes(client) == ("1", "1")
        client.ok("/drums/resume")
        assert mutes(client) == ("1", "0") and client.get("resume/mute") == "1"


def test_sustained_limiting_is_told_but_one_peak_is_not(start_daemon, tmp_path):
    sound = np.random.default_rng(1).uniform(-0.9, 0.9, (240000, 2)).astype(np.float32)
    sound[4800:, 1] = 0
    wavfile.write(tmp_path / "in.wav", 48000, sound)
    daemon = start_daemon("--input-file", tmp_path / "in.wav", config="""
        reverbs:
          steady: {gain: 12, decay: 0.2, size: 5, inputs: [1]}
          brief: {gain: 12, decay: 0.2, size: 5, inputs: [2], outputs: [3, 4]}""")
    with daemon.connect() as client:
        wait_until(lambda: client.get("status/brief/limited") == "1")
        daemon.wait_for_log("sustained limiting.*'steady'")
        wait_for_frames(client, 24000)
        assert len(events(client, "limiting")) == 1


def test_xruns_are_told(jack, start_daemon):
    daemon = start_daemon(audio="jack")
    with daemon.connect() as client:
        wait_for_audio(client, "running", api="jack")

        def stall():
            daemon.process.send_signal(signal.SIGSTOP)
            run("sleep", "0.1")  # the fault itself: many periods with no answer
            daemon.process.send_signal(signal.SIGCONT)
            return events(client, "xrun")

        wait_until(stall, what="an xrun")
        assert re.search(r"xrun: a dropout on \w+, with blocks of \d+ and a peak load", daemon.log)
        wait_until(lambda: events(client, "xrun")[0][0] == client.number("status/xruns"))
