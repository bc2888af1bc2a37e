"""Network files, offline and in the daemon."""

import json
import shutil

import numpy as np
import pytest
import yaml

from harness import FFDND, run, wait_until
from offline import EXAMPLE_NETWORK, GENERATED_TYPES, noise, read_sound, sets, shared


def write_network(file, **keys):
    """A comb filter, unless the keys say otherwise. JSON is YAML too."""
    comb = {"sample_rate": 48000, "delays": [100], "input_gains": [[1]], "output_gains": [[1]],
            "feedback": [{"gain": [0.5]}]}
    file.write_text(json.dumps(comb | keys))
    return file


def expanded(stages, lines):
    """The taps of a cascade of delays, gains and matrices."""
    taps = np.eye(lines)[None]
    for stage in stages:
        if "delay" in stage:
            taps = np.pad(taps, ((0, max(stage["delay"])), (0, 0), (0, 0)))
            for line, delay in enumerate(stage["delay"]):
                taps[:, line] = np.roll(taps[:, line], delay, axis=0)
        else:
            taps = np.array(stage.get("matrix") or np.diag(stage["gain"])) @ taps
    return taps


@pytest.fixture(params=["scalar", "sse4", "avx2", "avx512", "neon"])
def each_instruction_set(request, ffdn):
    ffdn.environment["FFDN_SIMD"] = request.param
    ffdn.render(noise(1), "--tail", 0, script="0 /status/simd")
    if ffdn.stdout != f"/status/simd {request.param}\n":
        pytest.skip(f"this machine has no {request.param}")


def test_every_reference_network_matches_its_response(ffdn, each_instruction_set):
    responses = sorted(shared("reference").glob("*.wav"))
    assert len(responses) >= 13
    for file in responses:
        name, _, second_input = file.stem.partition(".")
        expected = read_sound(file)[1]
        heard = ffdn.ir("--network", file.with_name(f"{name}.yaml"), "--samples", len(expected),
                        "--input", 2 if second_input else 1)
        assert heard.shape == expected.shape
        assert np.abs(heard - expected).max() < 1e-5, file.name


def test_a_velvet_cascade_matches_itself_as_one_long_fir(ffdn, each_instruction_set):
    network = yaml.safe_load(EXAMPLE_NETWORK.read_text())
    del network["input_stage"]
    taps = expanded(network["feedback"], lines=4)
    assert len(taps) > 1800
    cascade, fir = (
        ffdn.ir("--network", write_network(ffdn.folder / "n.yaml", **keys), "--samples", 30000)
        for keys in (network, network | {"feedback": [{"fir": taps.tolist()}]}))
    assert np.abs(cascade[20000:]).max() > 1e-3
    assert np.abs(fir - cascade).max() < 1e-5


@pytest.mark.parametrize("ffm", GENERATED_TYPES)
def test_an_exported_network_is_the_reverb_that_it_came_from(ffdn, ffm):
    sound = [*sets(ffm=ffm, lines=8, size=9, spread=20, decay=1, width=0.8, predelay=0, low_cut=20,
                   high_cut=20000, modulation=0, decay_bands="1 1 2 1 1 0.5 1 1 1 1"),
             "--rate", 44100]
    text = ffdn("export", *sound)
    (ffdn.folder / "n.yaml").write_text(text)
    assert ffdn("export", "--network", "n.yaml") == text
    assert ffdn.stderr == ""
    for side in (1, 2):
        whole = ffdn.ir(*sound, "--samples", 20000, "--input", side)
        bare = ffdn.ir("--network", "n.yaml", "--samples", 20000, "--input", side)
        assert ffdn.rate == 44100
        assert np.abs(whole[10000:]).max() > 1e-4
        assert np.abs(bare - whole).max() < 1e-6


def test_other_yaml_readers_take_an_export_for_numbers(ffdn):
    network = yaml.safe_load(ffdn("export", *sets(lines=2, decay=0.1, size=60)))

    def leaves(node):
        values = node.values() if isinstance(node, dict) else node
        return [node] if np.isscalar(node) else [leaf for item in values for leaf in leaves(item)]

    assert {type(leaf) for leaf in leaves(network)} == {int, float}


def test_render_plays_a_network_as_written(ffdn):
    file = write_network(ffdn.folder / "n.yaml", delays=[1], direct_gains=[[3]])
    wet = ffdn.render(np.ones(1, np.float32), "--network", file)
    assert wet[:4, 0].tolist() == [3, 1, 0.5, 0.25]
    assert len(wet) == 17  # the last sample that is within 100 dB of the first
    assert ffdn.stderr == ""

    wet = ffdn.render(np.array([[1, 0]], np.float32), "--network", file, rate=44100)
    assert wet[:2, 0].tolist() == [1.5, 0.5]
    assert "mean of the 2 channels" in ffdn.stderr and "at 44100 Hz" in ffdn.stderr


def test_the_largest_shape_plays(ffdn):
    gains = np.eye(64, 16)
    file = write_network(ffdn.folder / "n.yaml", delays=list(range(1, 65)), feedback=[],
                         input_gains=gains.tolist(), output_gains=gains.T.tolist())
    expected = np.zeros((40, 16))
    expected[[16, 32], 15] = 1
    assert np.array_equal(ffdn.ir("--network", file, "--input", 16, "--samples", 40), expected)


@pytest.mark.parametrize("old, new, cause", [
    ("1499,", "0,", "from 1 to"),
    ("[0, 29, 53, 88]", "[0, 29, 53]", "3 entries, not 4"),
    ("[0, 29, 53, 88]", "[0, 29, 53, 88", "']'"),
    ("- gain", "- gian", "did you mean 'gain'?"),
    ("format: 1", "format: 2", "format 2 needs a newer release"),
])
def test_a_malformed_file_names_its_line_and_cause(ffdn, environment, old, new, cause):
    text = EXAMPLE_NETWORK.read_text()
    place = "n.yaml:{}: ".format(text[:text.index(old)].count("\n") + 1)
    (ffdn.folder / "n.yaml").write_text(text.replace(old, new))
    (ffdn.folder / "c.yaml").write_text("reverbs:\n  reverb:\n    network: n.yaml\n")
    offline = ffdn.refusal("ir", "out.wav", "--network", "n.yaml", status=1)
    live = run(FFDND, "--config", ffdn.folder / "c.yaml", "--check", env=environment, status=78)
    for error in (offline, live.stderr):
        assert place in error and cause in error


def test_a_feedback_gain_above_one_draws_a_warning(ffdn):
    file = ffdn.folder / "n.yaml"
    ffdn.ir("--network", write_network(file, feedback=[{"gain": [-1]}]), "--samples", 500)
    assert ffdn.stderr == ""
    treble_boost = [{"fir": [[[0.6]], [[-0.6]]]}]
    ffdn.ir("--network", write_network(file, feedback=treble_boost), "--samples", 500)
    assert "warning" in ffdn.stderr and "feedback gain reaches 1.2" in ffdn.stderr
    ffdn.ir("--network", write_network(file, feedback=[{"gain": [2]}]))
    assert "infinite or not a number" in ffdn.stderr


def custom_response(start_daemon, folder, rate, seconds, *commands):
    """What the daemon plays from the first sound after an impulse, with n.yaml as its network."""
    daemon = start_daemon("--rate", rate, "--output-file", folder / "live.wav", config="""
        reverbs:
          reverb: {network: n.yaml, inputs: [1], outputs: [1], low_cut: 20, high_cut: 20000,
                   decay_low: 1, decay_high: 1, modulation: 0}""")
    with daemon.connect() as client:
        def play(duration):
            goal = client.number("/status/frames") + duration * rate
            wait_until(lambda: client.number("/status/frames") > goal)

        for command in (*commands, "ffm custom", "sync"):
            client.ok(command)
        play(0.6)  # the velvet matrix drains
        assert client.get("/status/reverb/ffm") == "custom"
        client.ok("impulse")
        client.ok("sync")
        play(seconds + 0.2)
    daemon.stop()
    heard = read_sound(folder / "live.wav")[1][:, 0]
    return heard[np.flatnonzero(heard)[0]:][:int(seconds * rate)]


def test_the_daemon_plays_a_network_at_its_own_rate_with_decay_on_top(start_daemon, tmp_path):
    write_network(tmp_path / "n.yaml", delays=[2400])
    heard = custom_response(start_daemon, tmp_path, 96000, 0.19, "decay 3")
    echoes = np.flatnonzero(np.abs(heard) > 1e-3 * np.abs(heard).max())
    assert echoes.tolist() == [0, 4800, 9600, 14400]
    assert heard[9600] / heard[4800] == pytest.approx(0.5 * 10 ** (-3 * 0.05 / 3), rel=1e-3)


def test_a_growing_network_cannot_make_the_daemon_run_away(start_daemon, tmp_path):
    write_network(tmp_path / "n.yaml", feedback=[{"gain": [1.5]}])
    heard = np.abs(custom_response(start_daemon, tmp_path, 48000, 0.5, "decay 0.5"))
    assert 0 < heard[-2400:].max() < 0.01 * heard.max()


def test_custom_is_refused_without_a_network(start_daemon, tmp_path):
    shutil.copy(EXAMPLE_NETWORK, tmp_path)
    daemon = start_daemon(config="reverbs: {plain: {}, own: {network: scatter.yaml}}")
    with daemon.connect() as client:
        (refusal,) = client.send("/plain/ffm custom")
        assert refusal.startswith("ERR failed") and "network" in refusal
        assert client.get("/plain/ffm") == "velvet"
        client.ok("/own/ffm custom")
