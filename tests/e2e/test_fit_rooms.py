"""ffdn fit on recorded rooms, judged by the yardstick script that is kept with them."""

import runpy

import numpy as np

from offline import shared

MOST_MEDIAN_ERRORS = {"t30_percent": 2, "edt_percent": 5, "c80_db": 0.7, "level_db": 0.5,
                      "coherence": 0.05}


def test_the_presets_measure_like_the_recorded_rooms(ffdn):
    match = runpy.run_path(shared("tools/roommatch.py"))["match"]
    results = []
    for room in sorted(shared("rooms").glob("*.wav")):
        ffdn("fit", room, "room.yaml")
        ffdn("ir", "ir.wav", "--preset", "room.yaml")
        result = match(room, ffdn.folder / "ir.wav")
        assert result["t30_percent"]["mean"] <= 5, room.name
        assert result["level_db"]["mean"] <= 1, room.name
        results.append(result)
    assert len(results) >= 8
    for key, most in MOST_MEDIAN_ERRORS.items():
        assert np.nanmedian([result[key]["mean"] for result in results]) <= most, key
    assert np.median([result["density_rms"] for result in results]) <= 0.08
