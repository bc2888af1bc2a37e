"""Holds docs/presets.md to the factory presets and to what they measure."""

import json
import runpy

import numpy as np
import pytest
import yaml

from harness import ROOT
from offline import sets, shared

PRESETS = sorted((ROOT / "config" / "presets").glob("*.yaml"))


def documented():
    lines = (ROOT / "docs" / "presets.md").read_text().splitlines()
    rows = {}
    for line in lines:
        if line.startswith("## "):
            group = line[3:]
        elif line.startswith("| `"):
            name, *cells = line.strip("| ").split(" | ")
            rows[name.strip("`")] = [group, *cells]
    return rows


def test_the_page_lists_every_preset():
    assert sorted(documented()) == [path.stem for path in PRESETS]


@pytest.mark.parametrize("path", PRESETS, ids=lambda path: path.stem)
def test_a_preset_measures_as_its_row_says(ffdn, path):
    preset = yaml.safe_load(path.read_text())
    group, description, *decay_seconds, mixing_ms = documented()[path.stem]
    assert (group, description) == (preset["group"], preset["description"])

    ffdn("ir", "ir.wav", "--preset", path.stem, "--seconds", str(1.3 * preset["decay"]),
         *sets(duck=0, gate=0))
    figures = json.loads(ffdn("analyze", "ir.wav", "--json"))
    t30 = {octave["centre_hz"]: octave["t30_s"] for octave in figures["octaves"]}
    listed = [float(seconds) for seconds in decay_seconds]
    assert [t30[125], t30[1000], t30[8000]] == pytest.approx(listed, rel=0.03)
    assert t30[1000] == pytest.approx(preset["decay"], rel=0.1)
    if mixing_ms == "over 1000":
        assert figures["mixing_ms"] is None
    else:
        assert figures["mixing_ms"] == pytest.approx(float(mixing_ms), abs=2, rel=0.1)


@pytest.mark.parametrize("presets, rooms", [
    ("ambience drum_room guitar_room speech_room",
     "basement rymer-auditorium seminar venetian-home"),
    ("vocal_hall piano_hall orchestra_hall", "ballroom spokane-hall"),
    ("wooden_church", "willowdale-church")])
def test_presets_lie_within_what_recorded_rooms_of_their_kind_measure(ffdn, presets, rooms):
    tool = runpy.run_path(str(shared("tools/roommatch.py")))

    def shape(file, has_direct_sound):
        figures = tool["measure"](tool["load"](file, has_direct_sound))
        decay = np.where(np.isnan(figures["t30"]), figures["t20"], figures["t30"])
        return figures["edt"][2:4].mean() / decay[2:4].mean(), figures["c80"][2:4].mean()

    recorded = np.array([shape(shared(f"rooms/{room}.wav"), True) for room in rooms.split()])
    # One room has no range, so there it is the least difference that can be heard (ISO 3382-1).
    margin = np.array([0.05, 1]) if len(recorded) == 1 else 0
    for preset in presets.split():
        ffdn("ir", "ir.wav", "--preset", preset, "--seconds", "4", *sets(duck=0))
        ours = np.array(shape(ffdn.folder / "ir.wav", False))
        assert all(ours >= recorded.min(axis=0) - margin), preset
        assert all(ours <= recorded.max(axis=0) + margin), preset
