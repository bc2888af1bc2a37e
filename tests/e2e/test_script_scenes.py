"""Render scripts that recall the scenes which the built daemon has saved."""

import shutil

import numpy as np
import pytest

from offline import noise
from web import fetch

CONFIG = "reverbs: {vocals: {lines: 4}, drums: {lines: 4}}\n"
SOUND = noise(24000)
VOCALS = "preset plate; decay 0.7; mix 0.4; gain -3"
DRUMS = "preset room; size 3; mix 0.8"


@pytest.fixture
def state(ffdn, start_daemon):
    """A state directory with the scenes 1 and 2, where ffdn looks for one, and show.yaml."""
    folder = ffdn.folder / "state"
    ffdn.environment = ffdn.environment | {"STATE_DIRECTORY": str(folder)}
    daemon = start_daemon(config=CONFIG)
    with daemon.connect() as client:
        for reverb, commands in ("vocals", VOCALS), ("drums", DRUMS):
            for command in commands.split("; "):
                client.ok(f"{reverb}/{command}")
        for command in "save mine", "scenes/save 1", "preset booth", "scenes/save 2 0.3":
            client.ok(command)
    (ffdn.folder / "show.yaml").write_bytes(fetch(daemon.port, "/server/show").body)
    daemon.stop()
    return folder


def files_in(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def render(ffdn, script, *flags):
    return ffdn.render(SOUND, "--tail", 0.2, *flags, script=script)


def test_a_scene_renders_as_the_commands_that_made_it(ffdn, state):
    for flags, commands in ((), VOCALS), (("--reverb", "Drums"), DRUMS):
        recalled = render(ffdn, "0 scene 1\n", *flags)
        assert ffdn.stderr == ""
        assert np.array_equal(recalled, render(ffdn, f"0 {commands}\n"))
    # While a tail rings it is one change, as a preset is, and not a preset followed by edits.
    assert np.array_equal(render(ffdn, "0.1 scene 1\n"),
                          render(ffdn, "0.1 preset mine; mix 0.4; gain -3\n"))


def test_a_script_starts_before_the_first_scene_and_fades_alike_at_any_block(ffdn, state):
    cues = "0 scenes/next\n0.1 scenes/next\n0.25 /status/scene_progress\n"
    faded = render(ffdn, cues)
    assert ffdn.stdout == "/status/scene_progress 0.5\n"
    assert np.array_equal(faded, render(ffdn, cues, "--block", 37))
    assert np.array_equal(faded, render(ffdn, "0 scene 1\n0.1 fade preset booth 0.3\n"))


def test_a_show_stands_in_for_the_state_directory(ffdn, state):
    script = "0.1 scene 2\n0.2 preset mine\n0.3 scene 1\n"
    expected = render(ffdn, script, "--preset", "mine")
    shutil.rmtree(state)
    assert np.array_equal(render(ffdn, script, "--preset", "mine", "--show", "show.yaml"), expected)
    assert ffdn.stderr == "" and not state.exists()
    assert "script.txt" in ffdn.refusal("render", "in.wav", "out.wav", "--show", "script.txt",
                                        status=1)


def test_a_script_edits_the_scenes_in_memory_alone(ffdn, state):
    before = files_in(state)
    render(ffdn, "0 decay 9; scenes/save new 2; scenes/delete 1; scene 2 0; scene new 0\n"
                 "0 decay; scenes\n")
    assert ffdn.stdout == '/reverb/decay 9\n/scenes new 2\n/scenes 2 0.3\n'
    assert files_in(state) == before


def test_what_is_missing_or_damaged_is_named_to_a_script_that_needs_it(ffdn, state):
    def refusal(script, *flags, status):
        (ffdn.folder / "s.txt").write_text(script)
        return ffdn.refusal("render", "in.wav", "out.wav", "--script", "s.txt", *flags,
                            status=status)

    render(ffdn, "0 drums/decay 1\n", "--reverb", "drums")
    assert "vocals or drums, not 'drum'" in refusal("0 scene 1", "--reverb", "drum", status=2)
    assert "s.txt:1: no scene '3'" in refusal("0 scene 3", status=1)
    for file in state.glob("scenes/scene-*"):
        file.write_text("[")
    assert "scene '1' can't be read" in refusal("0 scene 1", status=1)
    (state / "scenes/list.yaml").write_text("[")
    render(ffdn, "0 /reverb/decay 1\n")
    assert ffdn.stderr == ""
