"""Holds docs/presets.md to the factory presets and to what they measure."""

import json

import pytest
import yaml

from harness import ROOT

PRESETS = sorted((ROOT / "config" / "presets").glob("*.yaml"))


def documented():
    lines = (ROOT / "docs" / "presets.md").read_text().splitlines()
    rows = [line.strip("| ").split(" | ") for line in lines if line.startswith("| `")]
    return {row[0].strip("`"): row[1:] for row in rows}


def test_the_page_lists_every_preset():
    assert sorted(documented()) == [path.stem for path in PRESETS]


@pytest.mark.parametrize("path", PRESETS, ids=lambda path: path.stem)
def test_a_preset_measures_as_its_row_says(ffdn, path):
    preset = yaml.safe_load(path.read_text())
    description, *decay_seconds, mixing_ms = documented()[path.stem]
    assert description == preset["description"]

    ffdn("ir", "ir.wav", "--preset", path.stem, "--seconds", str(1.3 * preset["decay"]))
    figures = json.loads(ffdn("analyze", "ir.wav", "--json"))
    t30 = {octave["centre_hz"]: octave["t30_s"] for octave in figures["octaves"]}
    listed = [float(seconds) for seconds in decay_seconds]
    assert [t30[125], t30[1000], t30[8000]] == pytest.approx(listed, rel=0.03)
    assert t30[1000] == pytest.approx(preset["decay"], rel=0.1)
    if mixing_ms == "over 1000":
        assert figures["mixing_ms"] is None
    else:
        assert figures["mixing_ms"] == pytest.approx(float(mixing_ms), abs=2, rel=0.1)
