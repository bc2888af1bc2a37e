"""An ordinary sound file gives the right result, and a doubtful one a message with the cause."""

import os
import re
import resource
import subprocess
from pathlib import Path

import numpy as np
import pytest
import soundfile

from harness import FFDN
from listening import read_wav, wait_for_frames
from sound_samples import (RATE, converted, encoded, hiss, mask_in, mask_of, pcm16, pitches,
                           speakers_heard, streamed, surround_wav, tones, wav)

DRY = ("--tail", 0, "--set", "mix=0")
SOUND = hiss(1)
WAV = wav(pcm16(SOUND))
FIVE_ONE = "FL FR FC LFE BL BR"
SEVEN_ONE = FIVE_ONE + " SL SR"


@pytest.fixture
def dry(ffdn):
    """Passes a file's bytes through `ffdn render` unchanged, and returns the samples."""
    def render(data, name="in", out="out.wav"):
        (ffdn.folder / name).write_bytes(data)
        ffdn("render", f"./{name}", out, *DRY)
        return soundfile.read(ffdn.folder / out)[0]
    return render


def refusal_of(ffdn, data):
    (ffdn.folder / "in").write_bytes(data)
    line = ffdn.refusal("render", "in", "out.wav", *DRY, status=1)
    assert not (ffdn.folder / "out.wav").exists()
    return line


LOSSLESS = ["WAV", "WAVEX", "RF64", "W64", "AIFF", "CAF", "AU", "FLAC"]


@pytest.mark.parametrize("container", LOSSLESS)
def test_a_whole_file_on_a_pipe_comes_out_whole(ffdn, container):
    result = subprocess.run([FFDN, "render", "-", "out.wav", *map(str, DRY)], cwd=ffdn.folder,
                            input=encoded(SOUND, container, "PCM_16"), env=ffdn.environment,
                            capture_output=True)
    assert (result.returncode, result.stderr) == (0, b"")
    assert np.array_equal(read_wav(ffdn.folder / "out.wav"), SOUND)


@pytest.mark.parametrize("container", ["wav", "w64", "aiff", "caf", "au", "flac"])
def test_a_file_that_was_written_to_a_pipe_comes_out_whole(dry, container):
    assert np.array_equal(dry(streamed(WAV, container)), SOUND)


@pytest.mark.parametrize("container", LOSSLESS + ["OGG", "MP3"])
def test_a_file_that_is_cut_off_gives_what_it_has_and_says_so(ffdn, dry, container):
    data = encoded(hiss(2), container, "PCM_16" if container in LOSSLESS else None)
    whole = dry(data)
    assert (len(whole), ffdn.stderr) == (2 * RATE, "")
    part = dry(data[:len(data) * 3 // 4])
    assert "in: it is cut off" in ffdn.stderr
    assert RATE < len(part) < 1.51 * RATE
    assert np.array_equal(part, whole[:len(part)])


@pytest.mark.parametrize("size", [0, 4000])
def test_an_interrupted_recording_is_read_past_the_length_in_its_header(ffdn, dry, size):
    assert np.array_equal(dry(wav(pcm16(SOUND), size=size)), SOUND)
    assert re.search("header gives a length of 0.0.*interrupted.*1.00 s", ffdn.stderr)


@pytest.mark.parametrize("after", [b"LIST\x88\x13\0\0" + b"x" * 5000, b"ID3" + b"x" * 5000,
                                   bytes(5000)], ids=["chunk", "tag", "padding"])
def test_what_follows_the_samples_is_not_taken_for_sound(ffdn, dry, after):
    assert np.array_equal(dry(WAV + after), SOUND)
    assert ffdn.stderr == ""


@pytest.mark.parametrize("container", ["WAV", "FLAC"])
def test_the_tags_of_an_mp3_do_no_harm_to_another_format(ffdn, dry, container):
    before, after = b"ID3\3\0\0\0\0\x08\0" + bytes(1024), b"TAG" + b"x" * 125
    assert np.array_equal(dry(before + encoded(SOUND, container, "PCM_16") + after), SOUND)
    assert ffdn.stderr == ""


@pytest.mark.parametrize("container", ["WAV", "W64", "FLAC"])
def test_a_second_file_on_the_end_is_not_dropped_in_silence(ffdn, dry, container):
    assert np.array_equal(dry(encoded(SOUND, container, "PCM_16") * 2), SOUND)
    assert "left out" in ffdn.stderr


@pytest.mark.parametrize("place", [lambda n: n, lambda n: n & 0xFFFFFF, lambda n: n << 8],
                         ids=["low, signed", "low, padded", "high"])
def test_24_bits_in_4_bytes_are_found_at_either_end(ffdn, dry, place):
    samples = np.round(tones([500, 700]) * 2**23).astype("<i4")
    assert np.array_equal(dry(wav(place(samples).tobytes(), bits=24, width=4)), samples / 2**23)
    assert ffdn.stderr == ""


def test_an_mp3_with_no_length_is_read_to_its_end(ffdn, dry):
    loud_then_quiet = wav(pcm16(np.concatenate([SOUND, tones([200, 200], 2) / 20])))
    data = converted(ffdn.folder, loud_then_quiet, "a.mp3", "-q:a", 4, "-write_xing", 0)
    assert len(dry(data)) / RATE == pytest.approx(3, abs=0.05)
    assert ffdn.stderr == ""


@pytest.mark.parametrize("container, subtype", [("OGG", "VORBIS"), ("OGG", "OPUS"), ("MP3", None)])
def test_joined_files_are_all_read(ffdn, dry, container, subtype):
    sound = dry(b"".join(encoded(tones([hertz] * 2, 1), container, subtype)
                         for hertz in (500, 700)))
    assert len(sound) / RATE == pytest.approx(2, abs=0.08 if container == "MP3" else 0)
    assert (pitches(sound[:RATE]), pitches(sound[-RATE:])) == ([500] * 2, [700] * 2)
    assert ffdn.stderr == ""


def test_a_later_part_of_another_format_keeps_its_pitch(ffdn, dry):
    sound = dry(encoded(tones([500, 700], 1), "OGG")
                + encoded(tones([900], 1, 22050), "OGG", rate=22050))
    assert (len(sound), pitches(sound[RATE:])) == (2 * RATE, [900, 900])
    assert "change at 1.00 s" in ffdn.stderr


@pytest.mark.parametrize("rate, hertz", [(24000, [900, 900]), (RATE, [900])])
def test_a_flac_whose_rate_or_channels_change_keeps_its_pitch(ffdn, dry, rate, hertz):
    first, second = (streamed(encoded(tones(pitch, 1, at), "WAV", rate=at), "flac")
                     for at, pitch in ((RATE, [500, 700]), (rate, hertz)))
    sound = dry(first + second[second.index(b"\xff\xf8", 42):])
    assert (len(sound), pitches(sound[RATE:])) == (2 * RATE, [900, 900])
    assert np.std(sound[-RATE // 2:]) == pytest.approx(np.std(sound[:RATE]), rel=0.05)
    assert "change at 1.00 s" in ffdn.stderr


def test_a_frame_that_a_flac_has_lost_does_not_move_the_rest(ffdn, dry):
    data = encoded(SOUND, "FLAC", "PCM_16")
    header = data[data.index(b"\xff\xf8", 42):][:4]
    third, fifth = (data.index(header + bytes([number])) for number in (2, 4))
    expected = SOUND.copy()
    expected[2 * 4096:4 * 4096] = 0
    assert np.array_equal(dry(data[:third] + data[fifth:]), expected)
    assert "damaged near 0.17 s" in ffdn.stderr and "cut off" not in ffdn.stderr


def test_a_short_flac_on_the_end_of_another_is_not_dropped_in_silence(ffdn, dry):
    dry(encoded(SOUND, "FLAC", "PCM_16") + encoded(tones([500, 700], 0.01), "FLAC"))
    assert "left out" in ffdn.stderr


def test_an_extensible_w64_of_floats_is_read_as_floats(ffdn, dry):
    assert np.array_equal(dry(converted(ffdn.folder, WAV, "a.w64", "-c:a", "pcm_f32le")), SOUND)
    assert ffdn.stderr == ""


@pytest.mark.parametrize("container", ["OGG", "MP3", "FLAC"])
def test_damage_in_the_middle_is_named(ffdn, container):
    data = bytearray(encoded(hiss(3), container))
    data[len(data) // 2:len(data) // 2 + 2000] = bytes(2000)
    (ffdn.folder / "in").write_bytes(data)
    ffdn("render", "in", "out.wav", *DRY, status=1 if container == "FLAC" else 0)
    assert "damaged" in ffdn.stderr


def test_samples_that_are_no_numbers_become_silence(ffdn, dry):
    spoilt, mended = SOUND.copy(), SOUND.copy()
    spoilt[24000], mended[24000] = (np.nan, np.inf), 0
    assert np.array_equal(dry(encoded(spoilt, "WAV", "FLOAT")), mended)
    assert "NaN or infinite, the first at 0.50 s" in ffdn.stderr


def test_an_m4a_is_read_by_ffmpeg_whatever_its_name(ffdn, dry):
    data = converted(ffdn.folder, WAV, "a.m4a", "-codec:a", "alac")
    assert np.array_equal(dry(data, "-y concat:a|b $(c); %d.m4a"), SOUND)
    assert ffdn.stderr == ""
    assert np.array_equal(dry(data * 2), SOUND)
    assert "damaged, and gave 1.00 s" in ffdn.stderr
    (ffdn.folder / "out.wav").unlink()
    assert "cut off" in refusal_of(ffdn, data[:len(data) // 2])
    ffdn.environment["PATH"] = str(ffdn.folder)
    assert "install ffmpeg" in refusal_of(ffdn, data)


@pytest.mark.parametrize("words", ["a.m4a -movflags faststart", "a.oga -page_duration 100000"])
def test_a_file_that_ffmpeg_reads_is_checked_too(ffdn, dry, words):
    data = converted(ffdn.folder, WAV, *words.split())
    assert (len(dry(data)) / RATE, ffdn.stderr) == (pytest.approx(1, abs=0.03), "")
    assert 0.3 * RATE < len(dry(data[:len(data) // 2])) < 0.6 * RATE
    assert "cut off" in ffdn.stderr


def test_a_playlist_leads_to_no_other_file(ffdn):
    (ffdn.folder / "other.wav").write_bytes(WAV)
    assert "playlist" in refusal_of(ffdn, b"ffconcat version 1.0\nfile other.wav\n")


@pytest.mark.parametrize("speakers, ending", [
    *((SEVEN_ONE, ending) for ending in ("wav", "flac", "ogg", "caf", "aiff")),
    *((FIVE_ONE, ending) for ending in ("ogg", "caf", "aiff")),
    *(("FL FR FC BC", ending) for ending in ("wav", "flac", "caf")),
])
def test_each_sound_stays_at_its_speaker(ffdn, dry, speakers, ending):
    out = ffdn.folder / f"out.{ending}"
    dry(surround_wav(speakers), out=out)
    assert ffdn.stderr == ""
    in_place = {name: name for name in speakers.split()}
    # Apple's 5.1 has one pair of surrounds, which ffmpeg calls the sides.
    other_names = dict(BL="SL", BR="SR") if speakers == FIVE_ONE and ending != "ogg" else {}
    assert speakers_heard(out) == {other_names.get(name, name): name for name in in_place}
    dry(out.read_bytes(), out="back.wav")
    assert speakers_heard(ffdn.folder / "back.wav") == in_place


@pytest.mark.parametrize("name", ["a.opus", "a.m4a", "a.caf", "a.aiff"])
def test_the_speakers_of_other_programs_files_are_known(ffdn, dry, name):
    dry(converted(ffdn.folder, surround_wav(FIVE_ONE), name))
    assert speakers_heard(ffdn.folder / "out.wav") == {name: name for name in FIVE_ONE.split()}
    assert mask_in(ffdn.folder / "out.wav") == mask_of(FIVE_ONE)


def test_no_speakers_are_made_up(ffdn, dry):
    dry(wav(pcm16(hiss(0.1, 4)), 4, mask=0))
    assert (mask_in(ffdn.folder / "out.wav"), ffdn.stderr) == (0, "")
    dry(surround_wav("FL FR FC BC"), out="out.ogg")
    assert "can't say which speakers" in ffdn.stderr


@pytest.mark.parametrize("ending", ["w64", "caf", "aiff", "flac", "ogg"])
@pytest.mark.parametrize("room", [0.5, 0.99])
def test_output_that_is_cut_short_is_an_error(ffdn, dry, ending, room):
    out = ffdn.folder / f"out.{ending}"
    dry(WAV, out=out)
    whole = out.read_bytes()
    limit = (int(room * len(whole)),) * 2
    assert "can't write it" in ffdn.refusal(
        "render", "in", out, *DRY, status=1,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, limit))
    assert out.read_bytes() == whole


def test_the_daemon_streams_a_long_input_file(start_daemon, tmp_path):
    def megabytes_to_play(minutes):
        file, size = tmp_path / f"{minutes}.wav", minutes * 60 * RATE * 4
        file.write_bytes(wav(b"", size=size))
        os.truncate(file, 44 + size)
        daemon = start_daemon("--input-file", file)
        with daemon.connect() as client:
            wait_for_frames(client, 4800)
        status = Path(f"/proc/{daemon.process.pid}/status").read_text()
        daemon.stop()
        return int(re.search(r"VmHWM:\s*(\d+)", status)[1]) / 1024

    assert megabytes_to_play(100) < megabytes_to_play(1) + 20


def test_the_daemon_resamples_its_input_file(start_daemon, tmp_path):
    source = encoded(tones([500, 700, 900], 1, 44100), "WAV", rate=44100)
    converted(tmp_path, source, "in.wv")
    daemon = start_daemon("--input-file", tmp_path / "in.wv", "--rate", RATE, "--set", "mix=0",
                          "--output-file", tmp_path / "out.wav")
    with daemon.connect() as client:
        wait_for_frames(client, RATE)
    daemon.wait_for_log("only the first 2 of the input file's 3 channels")
    daemon.stop()
    assert pitches(read_wav(tmp_path / "out.wav")[-RATE:]) == [500, 700]
