"""ffdn inspect and ffdn study, against the paper's figures and the page that teaches its idea."""

import json
import os
import pty
import re
import subprocess

import numpy as np
import pytest

from harness import FFDN, ROOT
from offline import GENERATED_TYPES, sets, shared
from plots import labels_of

VELVET = sets(ffm="velvet", unitary="hadamard", lines=4, stages=2, spread=10)
LESSON = ROOT / "docs" / "how-it-works.md"


def test_the_delay_feedback_matrix_has_the_printed_group_delays(ffdn):
    network = "--network", shared("reference/dfm4_paper.yaml")
    delay = json.loads(ffdn("inspect", *network, "--json"))["group_delay"]
    printed = [[18, 14, 6, 8], [12, 8, 0, 2], [19, 15, 7, 9], [17, 13, 5, 7]]
    assert delay["matrix"] == pytest.approx(np.array(printed), abs=1e-12)
    assert delay["largest_error"] < 1e-12
    words = " ".join(ffdn("inspect", *network).split())
    assert "3 19 15 7 9 7 4 17 13 5 7 5 Right 12 8 0 2" in words


def test_a_matrix_that_is_not_paraunitary_has_no_degree_claimed(ffdn):
    network = "--network", shared("reference/fir3_general.yaml")
    assert json.loads(ffdn("inspect", *network, "--json"))["mcmillan_degree"] is None
    assert "not paraunitary" in ffdn("inspect", *network)


@pytest.mark.parametrize("ffm", GENERATED_TYPES)
def test_every_type_is_inspected_and_drawn(ffdn, ffm):
    report = json.loads(ffdn("inspect", *VELVET, *sets(ffm=ffm), "--json", "--plot", "grid.svg"))
    assert report["paraunitarity_error"] < 1e-12
    assert report["mcmillan_degree"] == report["inner_delay_sum"]
    assert report["system_order"] == report["mcmillan_degree"] + report["main_delay_sum"]
    assert {"Time (samples)", "Coefficient", "From line"} <= labels_of(ffdn.folder / "grid.svg")


def test_an_echo_spreads_along_its_path(ffdn):
    printed = ffdn("inspect", *VELVET, "--echo-path", "1, 3,2", "--json", "--plot", "e.svg")
    echoes = json.loads(printed)["echo_path"]
    assert [echo["line"] for echo in echoes] == [1, 3, 2]
    assert [echo["pulses"] for echo in echoes[:2]] == [1, 16]
    assert echoes[2]["length"] == 2 * echoes[1]["length"] - 1
    assert "16 pulses" in labels_of(ffdn.folder / "e.svg")
    for path in ("0,1", "1,5", "1,,2", "1,", "one", ",".join("1" * 17)):
        assert "--echo-path" in ffdn.refusal("inspect", *VELVET, "--echo-path", path, status=2)


def test_each_median_mixing_time_lies_within_the_known_quartiles(ffdn):
    quartiles = {"dfm": (0.34, 0.62), "ebfm": (0.12, 0.18), "rdfm": (0.08, 0.12),
                 "vfm": (0.08, 0.11), "sfm16": (0.08, 0.14)}
    report = json.loads(ffdn("study", "mixing-time", "--json", "--plot", "m.svg"))
    assert report["trials"] == 60
    assert report["median_ratio"].keys() == quartiles.keys()
    for key, (lower, upper) in quartiles.items():
        assert lower <= report["median_ratio"][key] <= upper, key
    assert "Paper" in labels_of(ffdn.folder / "m.svg")


def test_a_study_depends_on_its_seed_alone(ffdn):
    tables = (ffdn("study", "mixing-time", "--trials", 1, "--seed", seed) for seed in (5, 5, 6))
    first, again, other = (table.splitlines()[1:] for table in tables)
    assert first == again != other


def test_the_modal_study_shows_its_progress_on_a_terminal(ffdn):
    screen, terminal = pty.openpty()
    command = [FFDN, "study", "modal-decay", "--trials", "1", "--json", "--plot", "decay.svg"]
    with subprocess.Popen(command, cwd=ffdn.folder, stdout=subprocess.PIPE,
                          stderr=terminal) as study:
        os.close(terminal)
        assert os.read(screen, 100).startswith(b"\rRunning trials: ")
        cases = json.load(study.stdout)["cases"]
    os.close(screen)
    assert study.returncode == 0
    worst = {attenuation: max(case["largest_error_percent"]["most"] for case in cases
                              if case["attenuation"] == attenuation)
             for attenuation in ("lumped", "distributed")}
    assert worst["distributed"] < 5 and worst["lumped"] > 20
    assert "K = 3" in labels_of(ffdn.folder / "decay.svg")


def test_the_operation_table_has_the_printed_figures_beside_the_counted(ffdn):
    assert "4 3 (24) 32 4 32 (256) 64" in " ".join(ffdn("study", "operations").split())
    case = json.loads(ffdn("study", "operations", "--json", "--plot", "cost.svg"))["cases"][4]
    assert (case["paper"]["pulses"], case["counted"]["pulses"]) == (256, 64)
    assert "Pulses per filter" in labels_of(ffdn.folder / "cost.svg")


def test_a_study_that_is_unknown_or_endless_is_refused(ffdn):
    assert "did you mean 'mixing-time'" in ffdn.refusal("study", "mixing", status=2)
    assert "1000" in ffdn.refusal("study", "mixing-time", "--trials", 10 ** 6, status=2)
    assert "at most 200" in ffdn.refusal("study", "modal-decay", "--trials", 201, status=2)


def lesson_commands(subcommand):
    """The arguments of each such command on the page."""
    return [line.split() for line in re.findall(f"^ffdn ({subcommand} .*)", LESSON.read_text(),
                                                re.M)]


def lesson_table(heading):
    """The rows of the table whose first column has this heading, as lists of cells."""
    rows = re.search(rf"^\| {heading} .*\n.*\n((?:\|.*\n)+)", LESSON.read_text(), re.M)[1]
    return [row.strip("| ").split(" | ") for row in rows.splitlines()]


def numbers(text):
    return [int(word) for word in re.findall(r"\d+", text)]


def inner_delays(network):
    return [numbers(row) for row in re.findall(r"- delay: (.*)", network)]


def test_the_lesson_has_the_programs_delays_each_in_its_slot(ffdn):
    (export,) = lesson_commands("export")
    stages = inner_delays(ffdn(*export))
    assert f"`{stages[0]}` and `{stages[1]}`" in LESSON.read_text()
    assert inner_delays(ffdn(*export, *sets(stages=1, spread=0.5))) == stages[:1]
    pattern_samples = 1
    for stage, (delays, slot_samples) in enumerate(zip(stages, (6, 24), strict=True), 1):
        rows = lesson_table(f"Stage {stage} slot")
        assert [int(row[2]) for row in rows] == sorted(delays)
        for slot, (span, allowed, drawn, *_) in enumerate(rows):
            start, end = slot * slot_samples, (slot + 1) * slot_samples
            assert numbers(span) == [start, end - 1]
            assert numbers(allowed) == ([start, end - pattern_samples] if slot else [0])
            assert start <= int(drawn) <= end - pattern_samples
        pattern_samples += max(delays)


def test_the_lesson_has_the_pulses_that_the_engine_plays(ffdn):
    (export,) = lesson_commands("export")
    lossless = re.findall(r"^  - (?:delay: .*\n|matrix:\n(?: {6}.*\n)+)", ffdn(*export), re.M)
    # With main delays this long, samples 400 to 599 are one pass from line 1 to line 1.
    (ffdn.folder / "entry.yaml").write_text(
        "sample_rate: 48000\ndelays: [200, 1000, 1000, 1000]\ninput_gains: [[1], [0], [0], [0]]\n"
        "output_gains: [[1, 0, 0, 0]]\nfeedback:\n" + "".join(lossless))
    played = ffdn.ir("--network", "entry.yaml", "--samples", 600)[400:, 0]
    printed = np.zeros(200)
    for *_, times, signs in lesson_table("Stage 2 slot"):
        printed[numbers(times)] = [{"+": 0.125, "−": -0.125}[sign] for sign in signs.split()]
    assert np.count_nonzero(printed) == 16
    assert played == pytest.approx(printed, abs=1e-6)


def test_the_lesson_has_the_counted_costs(ffdn):
    words = " ".join(LESSON.read_text().split())
    (export,) = lesson_commands("export")
    for sound in (export[1:], ["--preset", "hall"]):
        report = json.loads(ffdn("inspect", *sound, "--json"))
        pulses, additions = report["fewest_pulses"], report["operations"]["additions"]
        assert f" {pulses} pulses for {additions} additions" in words


def test_the_lesson_has_the_pictures_that_its_commands_draw(ffdn):
    commands = lesson_commands("inspect")
    shown = re.findall(r"\]\(figures/(.*)\)", LESSON.read_text())
    assert shown and shown == [command[-1] for command in commands]
    for command, name in zip(commands, shown):
        ffdn(*command)
        committed = LESSON.parent / "figures" / name
        assert (ffdn.folder / name).read_text() == committed.read_text(), \
            f"run this in docs/figures: ffdn {' '.join(command)}"
