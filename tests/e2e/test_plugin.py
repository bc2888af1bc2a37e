"""The built LV2 bundle in real hosts: lilv's tools, and jalv on a JACK server."""

import re
import subprocess
from contextlib import contextmanager
from urllib.parse import quote

import numpy as np
import pytest
from scipy import signal
from scipy.io import wavfile

from harness import BUILD, PATIENCE, ROOT, run, wait_until
from listening import error_after_alignment, impulse
from offline import GENERATED_TYPES, noise, read_sound, sets
from uploads import decaying_noise, wav_file

BUNDLE = BUILD / "lv2" / "ffdn.lv2"
STEREO, MONO = "urn:ffdn:stereo", "urn:ffdn:mono-to-stereo"
PORTS = ("in_l", "in_r", "out_l", "out_r")
DEFAULTS = {"mix": 0.3, "keep_dry": 1}
ONLY_WET = {"mix": 1, "keep_dry": 0}
RATE = 48000


@pytest.fixture(autouse=True)
def lv2_path(environment):
    environment["LV2_PATH"] = str(BUNDLE.parent)


@pytest.fixture
def lv2apply(tmp_path, environment):
    def apply(samples, controls, uri=STEREO, rate=RATE):
        wavfile.write(tmp_path / "dry.wav", rate, samples)
        words = [word for control in controls.items() for word in ("-c", *control)]
        run("lv2apply", "-i", tmp_path / "dry.wav", "-o", tmp_path / "wet.wav", *words, uri,
            env=environment)
        return read_sound(tmp_path / "wet.wav")[1]
    return apply


@contextmanager
def jalv(jack, *arguments, **controls):
    """Yields a function that types a line at its prompt."""
    words = [word for name, value in controls.items() for word in ("-c", f"{name}={value}")]
    with subprocess.Popen(["jalv", "-n", "ffdn", *words, *arguments], env=jack.env, text=True,
                          stdin=subprocess.PIPE, stdout=subprocess.DEVNULL) as host:
        try:
            # A port can be connected once its client is active.
            wait_until(lambda: jack.tool("jack_connect", "ffdn:out_r", "system:playback_2")
                       is not None, what="jalv")
            yield lambda line: print(line, file=host.stdin, flush=True)
            assert host.poll() is None
        finally:
            host.terminate()
            host.stdin.close()
            try:
                host.wait(PATIENCE)
            finally:
                host.kill()


def play(jack, stereo, meanwhile=None):
    return jack.play(stereo, meanwhile, client="ffdn", ports=PORTS)


def wait_for_first_sound(jack):
    """A wet sound is silent until the worker has built it. This tail is too faint to count."""
    wait_until(lambda: play(jack, 1e-7 * impulse(RATE // 4)).any(), what="the first sound")


def comes_to_play(jack, expected):
    """Waits until an impulse comes back as expected. The worker takes its time, and so does the
    tail of an attempt that came too early."""
    def error():
        play(jack, np.zeros((RATE // 2, 2)))
        return error_after_alignment(play(jack, impulse(len(expected) + 8192)), expected)
    wait_until(lambda: error() < 1e-4, what="the expected response")


def check_alike(heard, expected, what=""):
    difference = np.abs(heard - expected).max()
    print(f"difference {difference:.2g} {what}")
    assert difference < 1e-4, what


def level_db(samples):
    return 10 * np.log10(np.mean(np.square(samples, dtype=float)))


def test_the_bundle_is_valid_and_keeps_to_itself():
    report = run("lv2_validate", *BUNDLE.rglob("*.ttl"))
    assert "Found 0 errors" in report.stdout + report.stderr
    exported = run("nm", "--dynamic", "--defined-only", BUNDLE / "ffdn.so").stdout
    assert exported.split()[2:] == ["lv2_descriptor"]
    needed = re.findall(r"NEEDED +lib([\w+-]+)", run("objdump", "-p", BUNDLE / "ffdn.so").stdout)
    assert "c" in needed and set(needed) <= {"c", "m", "gcc_s", "stdc++", "hwy", "yaml-cpp"}


@pytest.mark.parametrize("uri, inputs", [(STEREO, ["in_l", "in_r"]), (MONO, ["in"])])
def test_a_host_sees_the_parameters_and_the_presets(environment, uri, inputs):
    heading, *texts = run("lv2info", uri, env=environment).stdout.split("\tPort ")
    ports = {re.search(r"Symbol: +(\w+)", text)[1]: text for text in texts}
    assert list(ports)[:len(inputs) + 2] == [*inputs, "out_l", "out_r"]
    assert {"decay_band_1", "level_band_10", "width_band_5", "spillover"} < set(ports)
    assert "Required Features" not in heading
    assert sorted(heading.partition("Presets:")[2].split()) == sorted(
        file.stem for file in (ROOT / "config" / "presets").glob("*.yaml"))

    assert dict(re.findall(r'(\d+) = "(\w+)"', ports["ffm"])) == {
        str(index): name for index, name in enumerate(GENERATED_TYPES)}
    assert "lv2core#enabled" in ports["enabled"]
    assert re.search(r"Default: +0\.30*\n", ports["mix"])
    assert "#logarithmic" in ports["decay"] and "#logarithmic" not in ports["predelay"]
    assert "urn:ffdn:group:dynamics" in ports["duck"]
    assert not any("#expensive" in text for text in texts)  # Ardour wouldn't automate it
    assert "lv2core#freeWheeling" in ports["free_wheeling"]
    assert "The ffdnd authors" in heading and "hardRTCapable" not in heading
    # Some hosts store a port by its index, so a new one goes last.
    assert [list(ports).index(symbol) - len(inputs)
            for symbol in ("enabled", "spillover", "free_wheeling", "output_rotation")
            ] == [4, 74, 75, 76]


@pytest.mark.parametrize("rate, settings", [
    (48000, {}),
    (44100, {"ffm": 3, "lines": 8, "spread": 20, "decay": 4.1, "mix": 0.7, "keep_dry": 0}),
    (96000, {"early": -3, "modulation": 0.4, "duck": 6, "level_high": -4.5, "seed": 16777215}),
])
def test_lv2apply_gives_what_render_does(ffdn, lv2apply, rate, settings):
    dry = noise(rate // 2)
    expected = ffdn.render(dry, "--tail", 0, *sets(**DEFAULTS | settings), rate=rate)
    assert np.abs(expected - dry).max() > 0.01
    check_alike(lv2apply(dry, settings, rate=rate), expected)


def test_mono_to_stereo_with_bands_gives_what_render_does(ffdn, lv2apply):
    dry = noise(RATE // 2, 1)
    expected = ffdn.render(dry, "--tail", 0, *sets(
        **DEFAULTS, decay_bands="1,1,1,1,1,1,1,1,1,0.2", level_bands="0,0,0,0,-9,0,0,0,0,0",
        width_bands="1,1,1,1,1,1,0,1,1,1"))
    heard = lv2apply(dry, {"decay_band_10": 0.2, "level_band_5": -9, "width_band_7": 0}, MONO)
    check_alike(heard, expected)


def test_every_preset_is_the_daemons(ffdn, lv2apply):
    dry = noise(RATE // 3)
    for file in (ROOT / "config" / "presets").glob("*.yaml"):
        text = (BUNDLE / "presets" / f"{file.stem}.ttl").read_text()
        controls = dict(re.findall(r'lv2:symbol "(\w+)" ; pset:value (\S+)', text))
        assert "decay" in controls and "mix" not in controls
        expected = ffdn.render(dry, "--tail", 0, "--preset", file.stem, *sets(**ONLY_WET))
        assert np.abs(expected).max() > 1e-3, file.stem
        check_alike(lv2apply(dry, controls | ONLY_WET), expected, file.stem)


def test_jalv_loads_a_preset(jack, ffdn):
    expected = ffdn.render(impulse(12000), "--tail", 0, "--preset", "booth")
    with jalv(jack, STEREO, **ONLY_WET) as command:
        command("presets")  # jalv 1.6.6 reads their files only to list them
        command(f"preset {STEREO}:preset:booth")
        comes_to_play(jack, expected)


def test_in_jalv_a_new_matrix_keeps_the_tail_and_does_not_click(jack):
    # The input is over before the change, so all that follows is the old tail.
    burst = np.zeros((4 * RATE, 2))
    time = np.arange(RATE // 4) / RATE
    tones = sum(np.sin(2 * np.pi * hz * time + hz ** 2) for hz in range(150, 400, 7))
    burst[:len(time)] = (0.02 * tones * signal.get_window("blackmanharris", len(time)))[:, None]

    def heard(line):
        def change(is_playing):
            # Recording is the way to wait on the server's own clock.
            jack.tool("jack_rec", "-f", jack.folder / "second.wav", "-d", "1", "ffdn:out_l")
            command(line)
            assert is_playing()

        with jalv(jack, STEREO, decay=10, **ONLY_WET) as command:
            wait_for_first_sound(jack)
            return play(jack, burst, change)

    kept, changed = heard("ffm = 5"), heard("ffm = 3")
    before, after = slice(0, RATE // 2), slice(7 * RATE // 2, None)
    assert np.abs(changed[before] - kept[before]).max() < 1e-6
    assert level_db(changed[after] - kept[after]) > level_db(kept[after]) - 6
    tail_db = level_db(changed[after]) - level_db(kept[after])
    treble = signal.sosfilt(signal.butter(10, 4000, "high", fs=RATE, output="sos"), changed, axis=0)
    click_db = 20 * np.log10(np.abs(treble[RATE // 2:]).max()) - level_db(changed[RATE // 2:])
    print(f"tail {tail_db:.2f} dB, click {click_db:.1f} dB")
    assert abs(tail_db) < 3
    assert click_db < -85


def test_a_fitted_room_comes_back_whole_in_jalv(jack, ffdn, tmp_path, environment):
    room = tmp_path / "Große \"Halle\".yaml"
    (tmp_path / "room.wav").write_bytes(wav_file(decaying_noise(t60=0.3)))
    ffdn("fit", "room.wav", room)
    assert "recorded_reflections" in room.read_text()
    moved = ONLY_WET | {"predelay": 31.7}
    expected = ffdn.render(impulse(RATE // 2), "--tail", 0, "--preset", room, *sets(**moved))

    # A state may name the file.
    (tmp_path / "named.ttl").write_text(
        f"<> a <http://lv2plug.in/ns/ext/presets#Preset> ;\n"
        f"  <http://lv2plug.in/ns/lv2core#appliesTo> <{STEREO}> ;\n"
        "  <http://lv2plug.in/ns/ext/state#state>\n"
        f"    [ <urn:ffdn:preset_file> <{quote(room.name)}> ] .")
    with jalv(jack, "-l", tmp_path / "named.ttl", **ONLY_WET) as command:
        wait_for_first_sound(jack)
        command("predelay = 31.7")
        comes_to_play(jack, expected)

    # One that a host has saved needs none.
    run(BUILD / "tests/bin/lv2_save_state", STEREO, room, tmp_path / "saved",
        *[word for control in moved.items() for word in control], env=environment)
    room.unlink()
    with jalv(jack, "-l", tmp_path / "saved"):
        comes_to_play(jack, expected)
