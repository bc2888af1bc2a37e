"""The built daemon and a MIDI controller, both clients of a real JACK server."""

import re
import signal
import subprocess
from contextlib import contextmanager

import pytest

from harness import BUILD, FFDND, PATIENCE, ROOT, run, wait_until
from listening import wait_for_audio, wait_for_frames
from sound_servers import PipeWire

LIGHT = "reverbs: {reverb: {ffm: scalar, lines: 4, setlist: [room, plate, booth]}}\n"
MAP = LIGHT + """\
midi:
  connect: [KONTROL]
  map:
    - {cc: 1, to: /reverb/decay}
    - {cc: 7, to: /reverb/gain, range: [-24, 0]}
    - {cc: 16, to: /reverb/mix, mode: relative}
    - {note: 60, to: /reverb/freeze, mode: toggle}
    - {cc: 64, to: /reverb/bypass, mode: hold}
    - {note: 63, to: /panic}
"""


class Device:
    def __init__(self, process, output):
        self._process = process
        self._output = output

    def send(self, *messages):
        self._process.stdin.write("".join(f"{message}\n" for message in messages))
        self._process.stdin.flush()

    @property
    def received(self):
        return [line.strip() for line in self._output.read_text().split("\n")[:-1]]

    def wait_for(self, message):
        wait_until(lambda: message in self.received, what=f"the MIDI message {message}")


@contextmanager
def plugged_in(server, *options, by_hand=False):
    output = server.folder / "midi.txt"
    with output.open("w") as file, subprocess.Popen(
            [BUILD / "tests/bin/jack_midi_device", "nanoKontrol (2)", *options], env=server.env,
            stdin=subprocess.PIPE, stdout=file, text=True) as process:
        try:
            wanted = {("nanoKontrol (2):out", "ffdnd:midi_in"),
                      ("ffdnd:midi_out", "nanoKontrol (2):in")}
            for ends in wanted if by_hand else ():
                wait_until(lambda: server.tool("jack_connect", *ends) is not None
                           and ends in server.connections(), what=ends)
            wait_until(lambda: server.connections() >= wanted, what="the MIDI connections")
            yield Device(process, output)
            process.stdin.close()
            process.wait(PATIENCE)
        finally:
            process.kill()


def becomes(client, address, value):
    wait_until(lambda: client.get(address) == value, what=f"{address} {value}")


def let_echoes_pass(client):
    wait_for_frames(client, 9600)


def reload(daemon, file, text, outcome):
    outcome = f": {outcome}"
    before = daemon.log.count(outcome)
    file.write_text(text)
    daemon.process.send_signal(signal.SIGHUP)
    wait_until(lambda: daemon.log.count(outcome) > before, what=outcome)


def test_a_controller_sets_toggles_and_is_answered_each_time_it_is_plugged_in(
        jack, start_daemon):
    daemon = start_daemon(config=MAP, audio="jack")
    with daemon.connect() as client:
        wait_for_audio(client, "running", midi="jack")
        with plugged_in(jack) as device:
            device.wait_for("b0 07 7f")
            device.send("f8", "fe", "f0 7e 01 7f f7", "b0 01 7f", "b0 07 00", "b0 10 76")
            becomes(client, "mix", "0.9")
            assert (client.get("decay"), client.get("gain")) == ("100", "-24")
            device.send("90 3c 50", "80 3c 40")
            device.wait_for("90 3c 7f")
            assert client.get("freeze") == "1"
            client.ok("gain -12")
            device.wait_for("b0 07 40")
            assert "b0 01 7f" not in device.received, "the moving fader was answered"
            device.send("c0 01", "b0 40 7f")
            becomes(client, "bypass", "1")
            assert client.get("preset") == "plate"
        # It was unplugged with the pedal down.
        becomes(client, "bypass", "0")
        with plugged_in(jack) as device:
            device.wait_for("b0 07 40")
            device.send("90 3c 50")
            becomes(client, "freeze", "0")


def test_a_foot_switch_resumes_and_the_log_names_each_control(jack, start_daemon):
    daemon = start_daemon(config=MAP + "    - {note: 65, to: /undo}\n", audio="jack")
    with daemon.connect() as client, plugged_in(jack) as device:
        client.ok("learn resume")
        device.send("90 40 50", "80 40 00")
        wait_until(lambda: "resume" not in client.get("/status/learning"))
        device.send("90 3f 50", "80 3f 00")
        daemon.wait_for_log("panic from MIDI note 63")
        let_echoes_pass(client)
        device.send("90 40 50", "80 40 00", "90 41 50", "80 41 00", "c0 09")
        daemon.wait_for_log("resume from MIDI note 64.*: opened reverb")
        daemon.wait_for_log("refused MIDI note 65 to /reverb/undo: there is nothing to undo")
        daemon.wait_for_log("MIDI program 9 loads nothing: the set list ends")
        assert client.get("mute") == "0"


def test_what_a_controller_taught_wins_and_outlives_a_reload_and_a_restart(jack, start_daemon,
                                                                           tmp_path):
    def teach(client, device, name, *messages):
        client.ok(f"/reverb/learn/{name}")
        assert f"/reverb/{name}" in client.get("/status/learning")
        device.send(*messages)
        wait_until(lambda: name not in client.get("/status/learning"))

    daemon = start_daemon(config=LIGHT, audio="jack")
    with daemon.connect() as client:
        wait_for_audio(client, "running", midi="off")
        assert "ffdnd:midi_in" not in jack.ports()
        client.ok("/reverb/learn/size")
        becomes(client, "/status/midi", "jack")
        with plugged_in(jack, by_hand=True) as device:
            teach(client, device, "predelay", "b2 01 10")
            teach(client, device, "mute", "92 24 64", "82 24 00")
            teach(client, device, "step/preset", "b2 50 00")
            assert client.get("mute") == "0"
            client.ok("bindings range predelay 0 100")
            reload(daemon, tmp_path / "ffdnd.yaml", MAP, "reloaded")
            let_echoes_pass(client)
            device.send("b2 01 00")
            becomes(client, "predelay", "0")
    daemon.stop()

    with start_daemon("--fresh", config=MAP, audio="jack").connect() as client:
        with plugged_in(jack) as device:
            for press, song in ("b2 50 7f", "room"), ("b2 50 00", "plate"):
                device.send(press)
                becomes(client, "preset", song)
            decay = client.get("decay")
            device.send("b2 01 7f", "92 24 64")
            becomes(client, "mute", "1")
            assert (client.get("predelay"), client.get("decay")) == ("100", decay)
            client.ok("/reverb/forget/predelay")
            let_echoes_pass(client)
            device.send("b2 01 00")
            becomes(client, "decay", "0.1")
            assert client.get("predelay") == "100"
    state = tmp_path / "state/state.yaml"
    wait_until(lambda: "/reverb/predelay" not in state.read_text())
    assert "/reverb/mute" in state.read_text()


def test_programs_and_foot_switches_run_the_scenes_over_a_restart(jack, start_daemon):
    config = MAP + """\
    - {note: 70, to: /scene, value: Storm}
    - {note: 71, to: /*/fade/mix, value: [0.25, 0.05]}
  programs: scenes
"""
    daemon = start_daemon(config=config, audio="jack")
    assert "this row does nothing for now: no scene 'Storm'" in daemon.log
    with daemon.connect() as client, plugged_in(jack, "echo") as device:
        for decay, scene in enumerate(("dawn", "noon", "storm", "night"), 1):
            client.ok(f"decay {decay}")
            client.ok(f"scenes/save {scene}")
        assert "note 70 would lose 'storm'" in client.send("scenes/rename storm rain")[-1]
        device.send("c0 01", "c0 04")
        daemon.wait_for_log("MIDI program 4 loads nothing: the scenes end at program 3")
        assert (client.get("scene"), client.get("decay")) == ("noon", "2")
        for name, press in (("scenes/next", ("b0 50 7f", "b0 50 00")),
                            ("scenes previous", ("b0 51 7f",)), ("undo", ("90 52 7f", "80 52 00"))):
            client.ok(f"learn {name}")
            device.send(*press)
            becomes(client, "/status/learning", '""')
        assert client.get("scene") == "noon"
    daemon.stop()

    daemon = start_daemon(config=config, audio="jack")
    with daemon.connect() as client, plugged_in(jack) as device:
        device.wait_for("90 46 00")
        device.send("b0 50 7f", "b0 50 00", "90 47 7f")
        becomes(client, "mix", "0.25")
        assert client.get("scene") == "storm"
        device.wait_for("90 46 7f")
        let_echoes_pass(client)
        for press, scene in (("b0 51 00", "noon"), ("b0 51 7f", "dawn"), ("90 52 7f", "noon"),
                             ("90 46 40", "storm")):
            device.send(press)
            becomes(client, "scene", scene)
    assert "does nothing for now" not in daemon.log


def test_a_device_that_echoes_makes_no_loop_and_a_flood_ends_on_its_last_values(jack, start_daemon):
    with start_daemon(config=MAP, audio="jack").connect() as client:
        client.ok("mute off")
        with plugged_in(jack, "echo") as device:
            device.wait_for("b0 10 7f")
            client.ok("freeze on")
            client.ok("/reverb/fade/decay 7.77 0.5")
            becomes(client, "decay", "7.77")
            device.wait_for("b0 01 50")
            let_echoes_pass(client)
            count = len(device.received)
            let_echoes_pass(client)
            assert len(device.received) == count
            assert [client.get(name) for name in ("decay", "freeze", "mix")] == ["7.77", "1", "1"]

            device.send("b0 40 7f", *(f"b0 07 {1 + step % 126:x}" for step in range(30000)),
                        "90 3f 7f", "80 3f 00", "b0 07 00", "b0 40 00", "b0 01 00")
            for name, value in ("decay", "0.1"), ("gain", "-24"), ("bypass", "0"), ("mute", "1"):
                becomes(client, name, value)


@pytest.mark.parametrize("audio", ["jack", "clock"])
def test_midi_comes_back_with_its_server(jack, start_daemon, audio):
    daemon = start_daemon(config=MAP + "  api: jack\n", audio=audio)
    with daemon.connect() as client:
        becomes(client, "/status/midi", "jack")
        jack.kill()
        becomes(client, "/status/midi", "off")
        jack.start()
        with plugged_in(jack) as device:
            device.send("b0 01 00")
            becomes(client, "decay", "0.1")


def test_pipewire_carries_it_too(sound_server, start_daemon):
    pipewire = sound_server(PipeWire)
    pipewire.start()
    with start_daemon(config=MAP, audio="jack").connect() as client:
        with plugged_in(pipewire) as device:
            # A link is listed a moment before it carries anything.
            wait_until(lambda: device.send("b0 01 00") or client.get("decay") == "0.1")
            client.ok("gain -12")
            device.wait_for("b0 07 40")
            device.send("b0 40 7f")
            becomes(client, "bypass", "1")
        becomes(client, "bypass", "0")


def test_a_reload_changes_the_map_and_the_ports_or_is_refused_whole(jack, start_daemon, tmp_path,
                                                                    environment):
    file = tmp_path / "ffdnd.yaml"
    daemon = start_daemon(config=MAP, audio="jack")
    with daemon.connect() as client, plugged_in(jack) as device:
        bad = MAP.replace("/decay", "/size").replace("/gain", "/gian")
        reload(daemon, file, bad, "not reloaded")
        fault = "ffdnd.yaml:6: no parameter 'gian'; did you mean 'gain'?"
        assert fault in daemon.log
        assert fault in run(FFDND, "--config", file, "--check", env=environment, status=78).stderr
        device.send("b0 01 00")
        becomes(client, "decay", "0.1")

        reload(daemon, file, MAP.replace("/decay", "/size"), "reloaded")
        device.send("b0 01 7f")
        becomes(client, "norm/size", "1")
        reload(daemon, file, MAP.replace("KONTROL", "other"), "reloaded")
        wait_until(lambda: not jack.connected_to("ffdnd:midi_in"))
        reload(daemon, file, MAP + "  api: off\n", "reloaded")
        wait_until(lambda: "ffdnd:midi_in" not in jack.ports())
        assert "api: off" in client.send("/reverb/learn/decay")[-1]
        assert (client.get("/status/midi"), client.get("/status/audio")) == ("off", "running")


def test_it_plays_on_without_a_sequencer(start_daemon):
    daemon = start_daemon(config=MAP)
    daemon.wait_for_log("the ALSA sequencer can't be opened for MIDI")
    with daemon.connect() as client:
        client.ok("sync")
        assert client.get("/status/midi") == "off"


def test_the_examples_are_valid(tmp_path, environment):
    shipped = (ROOT / "config/ffdnd.yaml").read_text()
    (commented,) = re.findall(r"^# midi:.*?\n\n", shipped, re.S | re.M)
    in_manual = re.findall(r"^```yaml\n(.*?)```", (ROOT / "docs/midi.md").read_text(), re.S | re.M)
    assert in_manual
    for text in re.sub(r"(?m)^# ", "", commented), *in_manual:
        assert "to: /reverb/decay" in text
        (tmp_path / "midi.yaml").write_text(text)
        assert not run(FFDND, "--config", tmp_path / "midi.yaml", "--check", env=environment).stderr
