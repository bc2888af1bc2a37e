"""Fades, spillover, set lists, panic and the care of presets, in the daemon and in scripts."""

import numpy as np
import pytest
from scipy.io import wavfile

from harness import wait_until
from listening import wait_for_frames
from offline import noise, sets
from osc import OscClient
from uploads import recorded_preset
from web import post


def level_db(samples):
    return 10 * np.log10(np.mean(samples.astype(float) ** 2) + 1e-40)


def test_a_scripted_fade_follows_its_taper_and_renders_the_same_at_any_block(ffdn):
    sound = noise(96000)
    plain = ffdn.render(sound, "--tail", "0")
    script = "0.3001 fade gain -60 1s\n0.8001 gain\n1.31 gain\n"
    faded = ffdn.render(sound, "--tail", "0", script=script)
    assert ffdn.stdout == "/reverb/gain -30\n/reverb/gain -60\n"
    for block in ("1", "1000"):
        assert np.array_equal(ffdn.render(sound, "--tail", "0", "--block", block, script=script),
                              faded)

    for frame in range(12000, 72000, 240):
        heard = level_db(faded[frame:frame + 48]) - level_db(plain[frame:frame + 48])
        wanted = -60 * np.clip((frame + 24) / 48000 - 0.3001, 0, 1)
        assert abs(heard - wanted) < 0.01 * 72, frame
    assert np.allclose(faded[64000:], plain[64000:] / 1000, rtol=1e-5, atol=1e-12)


@pytest.mark.parametrize("fade", ["decay 20 1", "size 5 1", "spread 300 1", "predelay 200 1",
                                  "high_cut 1000 1", "early 6 1", "level_band_4 12 1",
                                  "preset wooden_church 1"])
def test_a_fade_does_not_click(ffdn, fade):
    time = np.arange(96000) / 48000
    tone = 0.05 * np.sin(2 * np.pi * 220 * time) * np.sin(np.pi / 2 * np.minimum(1, time * 5)) ** 4
    output = ffdn.render(tone.astype(np.float32), "--tail", "0", script=f"0.6 fade {fade}\n")
    spectrum = np.fft.rfft(output * np.hanning(len(output))[:, None] ** 0.5, axis=0)
    spectrum[:8000] = 0
    treble = np.fft.irfft(spectrum, axis=0)[24000:84000]
    assert 20 * np.log10(np.abs(treble).max()) - level_db(output) < -85


def test_a_fade_to_or_from_a_gated_preset_does_not_shut_the_tail(ffdn):
    plain = ffdn.render(noise(24000), "--tail", "0.4")
    faded = ffdn.render(noise(24000), "--tail", "0.4", script="0.6 fade preset gated_snare 10\n")
    assert abs(level_db(faded[33600:38400]) - level_db(plain[33600:38400])) < 3
    ffdn.render(noise(24000), "--preset", "gated_snare", "--tail", "0",
                script="0.1 fade preset hall 10\n0.2 gate\n")
    assert ffdn.stdout == "/reverb/gate 0\n"


def test_spillover_keeps_a_cathedral_ringing_in_a_booth(ffdn):
    start = ("--preset", "cathedral", "--tail", "1")
    untouched = ffdn.render(noise(24000), *start)
    spilled = ffdn.render(noise(24000), *start, *sets(spillover="on"), script="0.6 preset booth\n")
    cut = ffdn.render(noise(24000), *start, script="0.6 preset booth\n")
    assert np.allclose(spilled, untouched, atol=1e-7)
    assert level_db(cut[-9600:]) < level_db(untouched[-9600:]) - 60


@pytest.mark.parametrize("before", [
    "freeze on", "bypass on; mix 0.5", "ffm dense; fade gain 12 5",
    "spillover on; preset endless; sync; preset vocal_slap; predelay 500; freeze on"])
def test_panic_is_silent_within_a_tenth_of_a_second(ffdn, before):
    output = ffdn.render(noise(48000), "--preset", "cathedral", "--tail", "1",
                         script=f"0.59 {before}\n0.6 panic\n")
    assert level_db(output[24000:28800]) > -50
    assert not output[round(0.65 * 48000):].any()


def test_a_live_fade_goes_by_the_audio_clock_and_a_restart_finds_its_end(start_daemon):
    daemon = start_daemon()
    with daemon.connect() as client, OscClient(daemon.port, "slip") as listener:
        listener.send("/subscribe")
        first = client.number("status/frames")
        client.ok("fade gain -60 20")
        last = client.number("status/frames")
        client.ok("sync")
        wait_for_frames(client, 24000)
        earliest = client.number("status/frames") - last
        gain = client.number("gain")
        latest = client.number("status/frames") - first
        assert -3 * latest / 48000 - 1e-6 <= gain <= -3 * earliest / 48000 + 1e-6

        # With nobody asking, it still moves, and subscribers see it arrive.
        listener.send("/reverb/fade/mix", 0.25, 0.3)
        listener.until("/reverb/mix", 0.25)
        client.ok("fade preset church 1800")
    daemon.stop()

    with start_daemon().connect() as client:
        assert client.get("gain") == "-60"
        assert client.get("preset") == "church"
        assert client.get("status/edited") == "0"


def test_a_set_list_may_repeat_a_preset_and_passes_over_one_that_is_missing(start_daemon):
    daemon = start_daemon(
        config="reverbs:\n  reverb:\n    setlist: [PLATE, verse, room, plate, mist]\n")
    daemon.wait_for_log(r"ffdnd.yaml:3: the set list passes over 'verse'")

    with daemon.connect() as client:
        def step(count=""):
            client.ok(f"step preset {count}")
            return client.get("preset")

        assert [step() for _ in range(5)] == ["plate", "room", "plate", "mist", "plate"]
        assert [step(-1), step(-1), step(0)] == ["mist", "plate", "plate"]
        client.ok("save Verse")
        assert client.get("status/setlist_place") == "4"
        assert [step(), step(2), step(2)] == ["mist", "Verse", "plate"]
        client.ok("preset church")
        assert [client.get("status/setlist_place"), step(-1)] == ["0", "mist"]


def test_without_a_set_list_steps_go_through_all_presets(client):
    names = [line.split()[1] for line in client.ok("presets")]
    client.ok(f"step preset {len(names) - 1}")
    assert client.get("preset") == names[names.index("hall") - 1]


def test_presets_are_described_renamed_and_deleted(start_daemon, tmp_path):
    folder = tmp_path / "state" / "presets"
    folder.mkdir(parents=True)
    (folder / "start.yaml").write_text("description: Mine\ngroup: Songs\n")
    with start_daemon(config="reverbs: {reverb: {preset: START}}").connect() as client:
        assert client.ok("presets info start") == ["/presets/info start Songs Mine 0"]
        assert client.get("/presets/info church") == 'church Churches "A stone church." 1'
        assert len(client.ok("presets/info")) == len(client.ok("presets"))

        client.ok("decay 5")
        assert client.get("status/edited") == "1"
        client.ok("save Song")
        client.ok("save Other")
        client.ok('presets rename other "Song #2"')
        assert client.get("preset") == '"Song #2"'
        assert client.get("status/edited") == "0"

        for rest, code in [(" delete Song #2", "type"), ("/delete Song #2", "type"),
                           (" delete hall", "readonly"), (" delete start", "failed"),
                           (" rename song START", "failed"), (" delete no", "unknown"),
                           (" rename song ../up", "range")]:
            assert client.send("presets" + rest)[0].startswith(f"ERR {code} "), rest
        client.ok('presets delete "song #2"')
        assert client.get("status/edited") == "1"
    assert sorted(path.name for path in folder.iterdir()) == ["Song.yaml", "start.yaml"]


def test_ffdn_lists_presets_by_group(ffdn):
    listing = ffdn("presets")
    assert "Churches\n  cathedral " in listing and "A stone church.\n" in listing


def test_a_reverb_of_release_1_keeps_a_name_that_an_address_has_now(start_daemon):
    daemon = start_daemon(config="reverbs: {fade: {}, early: {}, panic: {}, edited: {}}")
    for name in ("fade", "early", "panic"):
        assert f"/{name} is the reverb of that name" in daemon.log
    with daemon.connect() as client:
        for seconds, name in enumerate(("fade", "early", "panic"), 3):
            client.ok(f"/{name}/decay {seconds}")
            assert f"/{name}/decay {seconds}" in client.ok(f"/{name}")
            assert client.get(f"/status/{name}/ffm") == "velvet"
        assert client.get("mute") == "0"

        client.ok("/early/early -3")
        client.ok("/fade/fade/decay 1 0.05")
        wait_until(lambda: client.get("decay") == "1")
        client.ok("/panic/panic")
        assert client.get("/early/mute") == "1"


def test_panic_leaves_a_kept_dry_sound_alone(ffdn, start_daemon, tmp_path):
    sound = noise(48000)
    script = "0.2 panic\n0.4 panic\n0.6 mute on\n0.8 mute off\n"
    output = ffdn.render(sound, "--tail", "0", *sets(keep_dry="on", mix=0.3), script=script)
    assert np.array_equal(output[12000:28000], sound[12000:28000])
    assert not output[32000:38000].any()
    assert level_db(output[44000:] - sound[44000:]) > level_db(sound) - 30

    def passes_dry(daemon):
        with daemon.connect() as client:
            wait_for_frames(client, 4800)
            return client.get("mute") == "1" and client.number("status/level_out") > -60

    wavfile.write(tmp_path / "in.wav", 48000, sound)
    flags = ("--input-file", tmp_path / "in.wav", "--set", "keep_dry=on")
    daemon = start_daemon(*flags)
    with daemon.connect() as client:
        client.ok("panic")
    daemon.stop()
    assert passes_dry(start_daemon(*flags))


def test_freeze_is_heard_behind_a_shut_gate(ffdn):
    hit = np.concatenate([noise(4800), np.zeros((91200, 2), np.float32)])
    script = "0.5 freeze on\n1.5 freeze off"
    output = ffdn.render(hit, "--tail", "0", *sets(gate=100), script=script)
    assert not output[14400:24000].any() and not output[86400:].any()
    assert level_db(output[48000:72000]) > level_db(hit[:4800]) - 30


def test_the_answer_of_a_reverb_brings_back_its_recorded_reflections(daemon, client):
    post(daemon.port, "/server/preset?name=crypt", recorded_preset()[0].encode())
    client.ok("preset crypt")
    client.ok("decay 4")
    answer = client.ok("/reverb")
    client.ok("preset hall")
    assert not any(line.startswith("/reverb/preset") for line in client.ok("/reverb"))
    for line in answer:
        client.ok(line)
    assert client.ok("/reverb") == answer and "/reverb/early_type recorded" in answer
