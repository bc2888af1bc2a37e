"""Ambisonics and more outputs, from the command line and in the daemon."""

import numpy as np
import pytest

from harness import FFDND, run
from listening import wait_for_frames
from offline import noise, read_sound, sets


def test_ir_and_render_take_outputs_and_a_layout(ffdn):
    assert ffdn.ir("--outputs", "5", "--samples", "9").shape == (9, 5)
    assert ffdn.ir("--layout", "Ambisonic", "--samples", "9").shape == (9, 4)

    sound = noise(4800, 1)
    field = ffdn.render(sound, "--layout", "ambisonic", "--outputs", "9", "--tail", "0",
                        *sets(mix=0))
    assert np.allclose(field, sound * [1, 0, 0, 1, 0, 0, -0.5, 0, 0.75**0.5], atol=1e-7)


@pytest.mark.parametrize("flags, cause", [
    ("--layout ambisonic --outputs 8", "4, 9 or 16 outputs, not 8"),
    ("--layout ambisonics", "did you mean 'ambisonic'?"),
    ("--outputs 17", "1 to 16"),
    ("--outputs 4 --network any.yaml", "its own outputs")])
def test_a_layout_that_cannot_be_is_refused(ffdn, flags, cause):
    assert cause in ffdn.refusal("ir", "out.wav", *flags.split(), status=2)


def test_the_daemon_plays_an_ambisonic_reverb(start_daemon, environment, tmp_path):
    config = "reverbs:\n  dome:\n    layout: ambisonic\n    outputs: [1, 2, 3, 4]\n"
    daemon = start_daemon("--output-file", tmp_path / "heard.wav", config=config)
    with daemon.connect() as client:
        client.ok("impulse")
        client.ok("sync")
        wait_for_frames(client, 24000)
    daemon.stop()
    energies = (read_sound(tmp_path / "heard.wav")[1].astype(float) ** 2).sum(axis=0)
    assert 10 * np.log10(energies[1:] / energies[0]) == pytest.approx([-4.77] * 3, abs=1)

    (tmp_path / "bad.yaml").write_text(config.replace(", 4]", "]"))
    result = run(FFDND, "--check", "--config", tmp_path / "bad.yaml", status=78, env=environment)
    assert "bad.yaml:3: layout ambisonic needs 4, 9 or 16 outputs, not 3" in result.stderr
