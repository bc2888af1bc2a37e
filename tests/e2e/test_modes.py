"""ffdn modes, against the first author's toolbox and against the engine."""

import json

import numpy as np
import pytest
from scipy.linalg import companion
from scipy.spatial import KDTree

from offline import EXAMPLE_NETWORK, read_sound, sets, shared
from plots import labels_of

SMALL = sets(lines=4, stages=2, spread=5, size=3)
WITH_POLES = ["allpass4", "dfm4_paper", "ebfm4_k64", "rdfm4_k3", "scalar16_lossy",
              "scalar4_lossless", "short_delays4", "vfm4_k2_d30", "vfm4_k2_order10k"]


def read_modes(file):
    """The poles, the residues and the whole table."""
    table = np.genfromtxt(file, delimiter=",", names=True, ndmin=1)
    return (table["pole_re"] + 1j * table["pole_im"],
            table["residue_re"] + 1j * table["residue_im"], table)


def resynthesize(poles, residues, length):
    """h[1] to h[length], as a product of two tables of powers."""
    block = 128
    within = poles[:, None] ** np.arange(1, block + 1)
    starts = residues * poles ** np.arange(0, length, block)[:, None]
    return (starts @ within).ravel()[:length]


def write_network(ffdn, delays, *feedback):
    network = {"sample_rate": 48000, "delays": delays, "feedback": feedback,
               "input_gains": [[1]] * len(delays), "output_gains": [[1] * len(delays)]}
    (ffdn.folder / "network.yaml").write_text(json.dumps(network))
    return "--network", "network.yaml"


def test_every_reference_with_poles_is_checked():
    files = shared("reference").glob("*.poles.csv")
    assert sorted(file.name.removesuffix(".poles.csv") for file in files) == WITH_POLES


@pytest.mark.parametrize("name", WITH_POLES)
def test_poles_and_resynthesis_match_the_reference(ffdn, name):
    ffdn("modes", "--network", shared(f"reference/{name}.yaml"), "--csv", "modes.csv")
    assert ffdn.stderr == ""
    poles, residues, _ = read_modes(ffdn.folder / "modes.csv")
    expected, *_ = read_modes(shared(f"reference/{name}.poles.csv"))
    ours, theirs = (KDTree(np.c_[roots.real, roots.imag]) for roots in (poles, expected))
    assert len(poles) == len(expected)
    # Each pole is there as often as in the reference.
    found = ours.query_ball_point(theirs.data, 1e-9, return_length=True)
    assert (found == theirs.query_ball_point(theirs.data, 1e-9, return_length=True)).all()

    response = read_sound(shared(f"reference/{name}.wav"))[1][1:, 0]
    assert np.abs(resynthesize(poles, residues, len(response)) - response).max() < 1e-6


@pytest.mark.parametrize("simd", ["scalar", "sse4", "avx2", "avx512"])
def test_the_modes_of_a_sound_add_up_to_its_exported_network(ffdn, simd):
    ffdn.environment["FFDN_SIMD"] = simd
    ffdn("modes", *SMALL, "--csv", "modes.csv", "--input", 2, "--output", 2)
    poles, residues, table = read_modes(ffdn.folder / "modes.csv")
    assert table.dtype.names == ("pole_re", "pole_im", "residue_re", "residue_im", "frequency_hz",
                                 "t60_s")
    assert table["frequency_hz"] == pytest.approx(np.abs(np.angle(poles)) / np.pi * 24000)
    assert table["t60_s"] == pytest.approx(-3 / np.log10(np.abs(poles)) / 48000)

    (ffdn.folder / "sound.yaml").write_text(ffdn("export", *SMALL))
    response = ffdn.ir("--network", "sound.yaml", "--input", 2, "--samples", 4000)[1:, 1]
    assert np.abs(response).max() > 1e-3
    assert np.abs(resynthesize(poles, residues, len(response)) - response).max() < 1e-6


def test_the_decay_is_reported_against_the_target(ffdn):
    tilted = sets(decay=2, decay_low=1, decay_high=0.5, crossover_high=3000)
    report = json.loads(ffdn("modes", *SMALL, *tilted, "--json", "--plot", "modes.svg"))
    assert report["unconverged"] == report["off_target"] == 0
    in_bands = sum(band["poles"] for band in report["bands"])
    assert in_bands + report["from_filters"] == report["poles"]
    assert report["bands"][0]["t60_s"]["median"] == pytest.approx(2, rel=0.02)
    assert report["bands"][-1]["t60_s"]["median"] == pytest.approx(1, rel=0.02)
    assert -5 < report["error_percent"]["least"] < 0 < report["error_percent"]["most"] < 5
    assert {"Frequency (Hz)", "T60 (s)", "Target"} <= labels_of(ffdn.folder / "modes.svg")
    assert "all converged" in ffdn("modes", *SMALL)


@pytest.mark.parametrize("gain, kind", [(1, "lossless"), (1.01, "growing")])
def test_modes_that_do_not_decay_have_no_decay_time(ffdn, gain, kind):
    network = write_network(ffdn, [50], {"gain": [gain]})
    report = json.loads(ffdn("modes", *network, "--json", "--plot", "modes.svg"))
    assert report[kind] == report["poles"] == 50
    assert report["t60_s"] is report["off_target"] is None
    assert "Residue (dB)" in labels_of(ffdn.folder / "modes.svg")


def test_a_response_that_is_no_sum_of_modes_draws_a_warning(ffdn):
    one_feeds_its_twin = {"matrix": [[0.5, 0.4], [0, 0.5]]}
    ffdn("modes", *write_network(ffdn, [20, 20], one_feeds_its_twin))
    assert "don't add up to the response" in ffdn.stderr


def test_poles_that_rounding_error_hides_are_reported_as_unconverged(ffdn):
    sixfold_root = companion(np.poly([0.5] * 6)).tolist()
    report = json.loads(ffdn("modes", *write_network(ffdn, [20] * 6, {"matrix": sixfold_root}),
                             "--json", "--plot", "modes.svg"))
    assert report["unconverged"] > 0
    assert f"{report['unconverged']} poles did not converge" in ffdn.stderr
    assert "Residue (dB)" in labels_of(ffdn.folder / "modes.svg")


def test_too_much_and_bad_files_are_refused_before_the_work(ffdn):
    assert "limit" in ffdn.refusal("modes", "--rate", 192000, *sets(size=60, lines=32), status=1)
    assert "at most 2" in ffdn.refusal("modes", "--output", 3, status=2)
    assert "No such file" in ffdn.refusal("modes", "--csv", "absent/modes.csv", status=1)
    assert "directory" in ffdn.refusal("modes", "--csv", ".", status=1)
    assert ".svg" in ffdn.refusal("modes", "--plot", "modes.png", status=2)
    own = ffdn.folder / "own.yaml"
    own.write_text(EXAMPLE_NETWORK.read_text())
    assert "is the input" in ffdn.refusal("modes", "--network", own, "--csv", own.name, status=2)


def test_a_link_is_written_through(ffdn):
    (ffdn.folder / "link.csv").symlink_to("real.csv")
    ffdn("modes", *write_network(ffdn, [5], {"gain": [0.5]}), "--csv", "link.csv")
    assert len(read_modes(ffdn.folder / "real.csv")[0]) == 5
