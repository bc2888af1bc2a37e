"""A recorded room, fitted by the daemon."""

import json
import os
import socket
from pathlib import Path

import numpy as np
import pytest
import yaml

from harness import PATIENCE_FOR_WORK, wait_until
from sound_samples import converted, encoded, hiss, wav
from test_uploads import send, status_on, stored, upload
from uploads import decaying_noise, post_header, post_request, wav_file
from web import fetch, post

ROOM = wav_file(decaying_noise(0.4))


def fit(daemon, room, name="room.wav"):
    return post(daemon.port, f"/server/fit?name={name}", room)


def progress(daemon):
    return json.loads(fetch(daemon.port, "/server/fit").body)


def begin_long_fit(daemon):
    connection = send(daemon, post_request("/server/fit", wav_file(decaying_noise(20))))
    connection.settimeout(PATIENCE_FOR_WORK)
    wait_until(lambda: progress(daemon)["progress"] > 0, PATIENCE_FOR_WORK)
    return connection


def test_a_room_becomes_a_preset_that_plays(daemon, client):
    # As arecord's S24_LE has it, and cut off.
    samples = (np.round(decaying_noise(0.4) * 2 ** 23).astype("<i4") & 0xFFFFFF).tobytes()
    response = fit(daemon, wav(samples, bits=24, width=4)[:-800], "Caf%C3%A9%0A.wav")
    assert response.status == 200, response.body
    report = json.loads(response.body)
    assert [octave["centre_hz"] for octave in report["octaves"]] == [125 << n for n in range(7)]
    for side in ("room", "result"):
        times = [octave[side]["t30_s"] for octave in report["octaves"][2:]]
        assert times == pytest.approx([0.4] * 5, rel=0.15)
        curves = report["curves"][side]
        assert curves["decay_db"][round(0.2 / curves["decay_step_s"])] == pytest.approx(-30, abs=3)
        assert np.median(curves["density"]) == pytest.approx(1, abs=0.15)
    assert report["errors"]["t30_percent"] < 5
    assert report["verdict"]["match"] == (report["verdict"]["off"] == [])
    assert "t30_percent" not in report["verdict"]["off"]
    assert yaml.safe_load(report["preset"])["description"] == "Fitted to Café?.wav"
    assert report["notes"][0].startswith("Café?.wav: it is cut off")
    assert client.get("decay") == "2.4" and stored(daemon) == {}

    assert upload(daemon, "cafe", report["preset"]).status == 201
    client.ok("preset cafe")
    client.ok("sync")
    assert client.get("early_type") == "recorded"
    assert client.number("decay") == pytest.approx(0.4, rel=0.2)


@pytest.mark.parametrize("container, encoding",
                         [("AIFF", "PCM_16"), ("AIFF", "IMA_ADPCM"), ("CAF", "PCM_16")])
def test_only_a_room_that_is_cut_off_is_said_to_be(daemon, container, encoding):
    whole = encoded(decaying_noise(0.4)[::6], container, encoding, 8000)
    for data in (whole, whole[:-400]):
        notes = json.loads(fit(daemon, data).body)["notes"]
        assert any("it is cut off" in note for note in notes) == (data != whole)


@pytest.mark.parametrize("container", ["AIFF", "CAF", "W64", "RF64", "OGG", "MP3"])
def test_each_format_is_decoded_no_further_than_the_limit(daemon, container):
    silence = encoded(np.zeros(61 * 8000), container, rate=8000)
    response = fit(daemon, silence)
    assert (response.status, response.body) == (
        422, b"room.wav: it is longer than the limit of 60 s\n")


def test_a_small_file_cannot_fill_the_memory(daemon):
    bomb = encoded(np.zeros((1_600_000, 8), np.int16), "FLAC", rate=192000)
    assert len(bomb) < 50_000
    assert b"limit of 12000000 samples" in fit(daemon, bomb).body


def test_what_is_no_room_is_refused_with_the_cause(daemon):
    for sound, cause in [(b"", "empty"), (ROOM[:30], "can't read it as sound"),
                         (wav_file(np.zeros((48000, 1))), "silen"), (wav_file(hiss(1)), "decay")]:
        response = fit(daemon, sound)
        assert response.status == 422
        assert response.body.startswith(b"room.wav: ") and cause in response.body.decode()


def test_a_broken_last_chunk_cannot_hold_the_worker(daemon):
    silence = np.zeros(100)
    caf = encoded(silence, "CAF")
    for sound, cause in [(encoded(silence, "WAV") + b"LIST", b"silent"),
                         (encoded(silence, "AIFF") + b"APPL\xff\xff\xff\xf8INFOabcd", b"silent"),
                         (caf[:caf.index(b"data") + 6], b"can't read it as sound")]:
        assert cause in fit(daemon, sound).body


def test_an_upload_never_reaches_ffmpeg(start_daemon, environment, tmp_path):
    aac = converted(tmp_path, ROOM, "room.m4a")
    wav_of_aac = converted(tmp_path, ROOM, "aac.wav", "-c:a", "aac")
    (tmp_path / "ffmpeg").write_text(f"#!/bin/sh\n: > '{tmp_path}/called'\n")
    (tmp_path / "ffmpeg").chmod(0o755)
    # Nor does it need a folder to write in.
    daemon = start_daemon(env=environment | {"PATH": str(tmp_path), "TMPDIR": "/nonexistent"})
    assert b"not WAV, AIFF, CAF, FLAC, Ogg or MP3" in fit(daemon, aac, "room.m4a").body
    assert b"can't read it as sound" in fit(daemon, wav_of_aac).body
    assert not (tmp_path / "called").exists()


def test_one_fit_runs_at_a_time_at_low_priority_until_its_client_leaves(daemon, client):
    def busiest_thread():
        def ticks(task):
            return int((task / "stat").read_text().rpartition(")")[2].split()[11])
        return int(max(Path(f"/proc/{daemon.process.pid}/task").iterdir(), key=ticks).name)

    connection = begin_long_fit(daemon)
    assert status_on(send(daemon, post_header("/server/fit", len(ROOM)))) == 429
    assert upload(daemon, "meanwhile").status == 201
    client.ok("decay 3")
    client.ok("sync")
    wait_until(lambda: os.getpriority(os.PRIO_PROCESS, busiest_thread())
               > os.getpriority(os.PRIO_PROCESS, daemon.process.pid), PATIENCE_FOR_WORK)
    assert progress(daemon)["busy"]
    connection.shutdown(socket.SHUT_WR)
    with connection, connection.makefile("rb") as reply:
        assert b"the fit was stopped" in reply.read()
    assert progress(daemon) == {"busy": False, "progress": 0}


def test_the_daemon_stops_in_the_middle_of_a_fit(daemon):
    with begin_long_fit(daemon) as connection:
        daemon.stop()
        assert connection.recv(100) == b""
