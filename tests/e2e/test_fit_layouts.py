"""What ffdn fit takes a file's channels for: by flag, by header, and last by a guess."""

import json
import struct

import numpy as np
import pytest
import yaml

from sound_samples import converted, encoded
from web import post

RATE = 16000
FLOAT = bytes.fromhex("03000000 00001000 800000aa 00389b71")
B_FORMAT = bytes.fromhex("03000000 2107d311 8644c8c1 ca000000")


def paths(direct, tails, delays_ms=0):
    """For each channel a direct sound, and from 10 ms on a tail of its own."""
    time = np.arange(int(0.35 * RATE))[:, None] / RATE
    sound = 0.03 * np.random.default_rng(1).standard_normal((len(time), len(direct)))
    sound *= 10 ** (-3 * time / 0.3) * (time > 0.01) * np.array(tails)
    sound[0] = direct
    delays = np.broadcast_to(delays_ms, len(direct)) * RATE // 1000
    return np.column_stack([np.pad(channel, (10 + delay, 200 - delay))
                            for channel, delay in zip(sound.T, delays)])


def plain(sound, rate=RATE):
    return encoded(sound, "WAV", "FLOAT", rate)


def extensible(sound, mask, kind=FLOAT):
    count, data = sound.shape[1], sound.astype("<f4").tobytes()
    return struct.pack("<4sI8sIHHIIHHHHI16s4sI", b"RIFF", 60 + len(data), b"WAVEfmt ", 40, 0xFFFE,
                       count, RATE, 4 * count * RATE, 4 * count, 32, 22, 32, mask, kind, b"data",
                       len(data)) + data


def stored_channels(preset_text):
    return len(yaml.safe_load(preset_text)["recorded_reflections"])


def reading(ffdn, data, *arguments):
    """The first note, and how many channels the preset keeps."""
    (ffdn.folder / "room").write_bytes(data)
    report = json.loads(ffdn("fit", "room", "room.yaml", "--json", *arguments))
    return report["notes"][0], stored_channels((ffdn.folder / "room.yaml").read_text())


MIRRORED = paths([0.8, 0.4, 0.4, 0.8], [1, 1, 1, 1])


@pytest.mark.parametrize("data, words, kept", [
    (extensible(MIRRORED, 0, B_FORMAT), "B-format", 1),
    (extensible(MIRRORED, 0x33), "stereo", 2),
    (extensible(MIRRORED[:, :3], 0x34), "mono", 1),
], ids=["amb", "quad", "no front pair"])
def test_the_header_is_believed_by_the_tool_and_the_daemon(ffdn, daemon, data, words, kept):
    note, count = reading(ffdn, data)
    assert f"taken as {words}" in note and "header" in note and count == kept
    report = json.loads(post(daemon.port, "/server/fit", data).body)
    assert (report["notes"][0], stored_channels(report["preset"])) == (note, kept)


def test_a_flac_names_speakers_only_by_its_tag(ffdn):
    note, kept = reading(ffdn, encoded(MIRRORED, "FLAC", "PCM_24", RATE))
    assert "guess" in note and kept == 4
    note, kept = reading(ffdn, converted(ffdn.folder, extensible(MIRRORED, 0x107), "a.flac"))
    assert "header" in note and kept == 2


@pytest.mark.parametrize("sound, kept", [
    (paths([0.8, 0.4, 0.4, 0.8], [1, 1, 1, 1], [0, 0, 6, 6]), 4),
    (paths([0.8, 0.4, 0.28, 0.57], [1, 1, 0.7, 0.7], [0, 1, 1, 0]), 4),
    (paths([0.8, 0.04, 0.13, 0.8], [1, 0.85, 0.85, 1], [0, 1, 1, 0]), 4),
    (paths([0.57, 0.8, 0, 0], [0.71, 0.58, 0.58, 0.58]), 1),
    (paths([0.8, 0.4, 0, 0.7], [1, 0.58, 0.58, 0.58]), 1),
    (paths([0.8, 0.8, 0.8, 0, 0.1, 0.1], [1, 1, 1, 0.1, 1, 1]), 2),
], ids=["right further", "right lower", "uneven across", "FuMa", "AmbiX", "5.1"])
def test_without_flag_and_header_it_guesses_and_says_so(ffdn, sound, kept):
    note, count = reading(ffdn, plain(sound))
    assert "guess" in note and count == kept


@pytest.mark.parametrize("layout, kept",
                         [("mono", 1), ("stereo", 2), ("True-Stereo", 4), ("b-format", 1)])
def test_the_flag_overrules_the_header(ffdn, layout, kept):
    note, count = reading(ffdn, extensible(MIRRORED, 0x33), "--layout", layout)
    assert "guess" not in note and "header" not in note and count == kept


def test_the_route_takes_a_layout(daemon):
    def fit(layout, sound):
        return post(daemon.port, f"/server/fit?layout={layout}", extensible(sound, 0, B_FORMAT))
    assert stored_channels(json.loads(fit("true-stereo", MIRRORED).body)["preset"]) == 4
    unknown, too_few = fit("quad", MIRRORED[:10]), fit("true-stereo", MIRRORED[:, :3])
    assert unknown.status == 400 and b"true-stereo or b-format" in unknown.body
    assert too_few.status == 422 and b"needs 4 channels, and it has 3" in too_few.body


def test_a_pair_of_files_is_true_stereo_however_unlike_they_are(ffdn):
    sound = paths([0.8, 0.1, 0.2, 0.1], [1, 0.3, 0.3, 0.2])
    sound[-300:, 2:] = 0
    (ffdn.folder / "L.wav").write_bytes(plain(sound[:, :2]))
    (ffdn.folder / "R.wav").write_bytes(plain(sound[:-300, 2:]))
    assert "guess" not in ffdn("fit", "L.wav", "R.wav", "--plot", "pair.svg", "pair.yaml")
    assert reading(ffdn, plain(sound), "--layout", "true-stereo")[1] == 4
    pair, whole = (yaml.safe_load((ffdn.folder / name).read_text())
                   for name in ("pair.yaml", "room.yaml"))
    assert pair == whole | {"description": "Fitted to L.wav and R.wav"}


def test_a_layout_or_a_pair_that_cannot_be_is_refused(ffdn):
    files = {"two": plain(MIRRORED[:, :2]), "one": plain(MIRRORED[:, :1]),
             "slow": plain(MIRRORED[:, :2], 8000), "back": plain(MIRRORED * [0, 0, 1, 1]),
             "silent": plain(MIRRORED[:, :2] * 0), "empty": plain(MIRRORED[:0, :2])}
    for name, data in files.items():
        (ffdn.folder / name).write_bytes(data)
    for words, status, cause in [("two --layout quad", 2, "true-stereo or b-format"),
                                 ("two --layout stereo --channel 1", 2, "leave out --layout"),
                                 ("two two two", 2, "a pair of files"),
                                 ("two --layout true-stereo", 1, "needs 4 channels, and it has 2"),
                                 ("one --layout stereo", 1, "needs 2 channels"),
                                 ("back --layout stereo", 1, "silent"),
                                 ("back --layout true-stereo", 1, "left source are silent"),
                                 ("two silent", 1, "right source are silent"),
                                 ("empty two", 1, "left source are silent"),
                                 ("two slow", 1, "16000 and 8000 Hz"),
                                 ("two one", 1, "2 and 1 channel")]:
        assert cause in ffdn.refusal("fit", *words.split(), "room.yaml", status=status)
    assert not (ffdn.folder / "room.yaml").exists()
