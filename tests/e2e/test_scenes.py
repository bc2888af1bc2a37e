"""Scenes on the built daemon, as cue programs and surfaces use them. test_show_model.py has the
rules of the list and of a recall."""

import json
import re
import shutil

import pytest

from harness import ROOT, run, wait_until
from osc import OscClient
from test_events import events
from test_reload import reload
from uploads import recorded_preset
from web import fetch, post


def configuration(*names):
    return json.dumps({"audio": {"sample_rate": 8000}, "reverbs": {name: {} for name in names}})


def say(client, commands):
    for command in commands.split(";"):
        client.ok(command)


@pytest.mark.parametrize("framing", ["udp", "slip"])
def test_a_cue_program_sends_numbers_and_does_not_wait(start_daemon, framing):
    daemon = start_daemon(config=configuration("voice", "band"))
    with OscClient(daemon.port, framing) as osc:
        for name, gain in [(12, -1.0), (12.5, -2.0), (12.1, -3.0), ("Act 2", -4.0)]:
            osc.send("/*/gain", gain)
            osc.send("/scenes/save", name, 600)
        osc.send("/scene", 12.1, 0)
        assert osc.ask("/band/gain") == [("/band/gain", [-3.0])]
        osc.send("/scenes/previous", 1.0)
        osc.send("/scenes/previous", 0.0)  # the button's release
        assert osc.ask("/scene") == [("/scene", ["12.5"])]
        assert osc.ask("/scenes") == [("/scenes", [name, 600.0])
                                      for name in ["12", "12.5", "12.1", "Act 2"]]
        assert osc.ask("/scene", 13)[0][1][:2] == ["/scene", "unknown"]
        assert osc.ask("/scene", "") == []


def test_a_fade_runs_by_itself_and_subscribers_follow(start_daemon):
    daemon = start_daemon(config=configuration("voice", "band"))
    with daemon.connect() as client, OscClient(daemon.port) as osc:
        say(client, "/band/gain -9; /band/preset plate; scenes save b 0.5; /*/gain 0;"
                    "/*/preset room; scenes save a; scenes move a 1")
        osc.send("/subscribe")
        osc.until("/status/scene_next", "b")
        osc.send("/scenes/next")
        osc.until("/scene", "b")
        osc.until("/band/gain", -9.0)
        wait_until(lambda: client.get("status/scene_progress") == "1")
        assert client.get("status/scene_edited") == "0"
        client.ok("decay 1")
        osc.until("/status/scene_edited", 1)
    described = json.loads(fetch(daemon.port, "/scene").body)
    assert (described["VALUE"], described["RANGE"]) == (["b"], [{"VALS": ["a", "b"]}])


def test_a_snapshot_that_is_sent_back_keeps_the_edits_since_the_scene(start_daemon):
    daemon = start_daemon(config=configuration("voice"))
    with daemon.connect() as client, daemon.connect() as recorder:
        say(client, "scenes save one; decay 5")
        say(recorder, "subscribe; status/version")
        client.ok("decay 1")
        for line in recorder.pushed:
            client.send(line)
        assert client.number("decay") == pytest.approx(5)  # by way of its `norm`


def test_reverbs_that_have_gone_or_come_are_told_once(start_daemon):
    daemon = start_daemon(config=configuration("voice", "band"))
    with daemon.connect() as client:
        say(client, "/*/decay 5; scenes save one; /*/decay 1")
        reload(daemon, configuration("voice", "choir"))
        say(client, "/choir/decay 2; scene one; decay 3; scene one; scene one")
        assert (client.get("decay"), client.get("/choir/decay")) == ("5", "2")
        assert client.get("status/scene_edited") == "0"
        ((count, text),) = events(client, "partial_recall")
        assert count == 1 and "not configured: band" in text and "lacks: choir" in text
        reload(daemon, configuration("voice", "band"))
        client.ok("scene one")
        assert client.get("/band/decay") == "5"
    daemon.stop()
    assert daemon.log.count("scene 'one'") == 1


@pytest.mark.parametrize("names", [("scene", "scenes"), ("voice", "scenes", "scene")])
def test_a_reverb_keeps_the_name_scene(start_daemon, names):
    daemon = start_daemon(config=configuration(*names))
    daemon.wait_for_log("/scenes is the reverb of that name")
    with daemon.connect() as client:
        say(client, "/scene/decay 5; /scenes/save Preset; /scene/scenes/save one; /scene/decay 1;"
                    "/scenes/scenes save two; subscribe; /scenes/scenes/previous")
        assert "/scene/decay 5" in client.ok("/scene")
        assert client.ok("/scenes/scene") == ["/scenes/scene one"]
        assert client.get("/scenes/preset") == "Preset"
        wait_until(lambda: client.ok("ping") or f"/{names[0]}/scene one" in client.pushed)


def test_a_scene_keeps_a_fitted_room_whose_preset_is_gone(start_daemon):
    daemon = start_daemon(config=configuration("voice"))
    room = recorded_preset(4, 64)[0].encode()
    assert post(daemon.port, "/server/preset?name=Nave", room).status == 201
    with daemon.connect() as client:
        client.ok("preset Nave")
        sound = fetch(daemon.port, "/server/preset?reverb=voice").body
        say(client, "scenes save one; preset hall; presets delete Nave")
    daemon.stop()
    daemon = start_daemon(config=configuration("voice"))
    with daemon.connect() as client:
        client.ok("scene one")
        assert client.get("preset") == "Nave"
    again = fetch(daemon.port, "/server/preset?reverb=voice").body
    assert again[again.index(b"ffm:"):] == sound[sound.index(b"ffm:"):]


def test_the_place_outlives_a_kill_and_fresh(start_daemon):
    daemon = start_daemon()
    with daemon.connect() as client:
        say(client, "scenes save one; scenes save two; scenes save three; scene two")
    wait_until(lambda: 'scene: "two"' in (daemon.state_dir / "scenes/list.yaml").read_text())
    daemon.kill()
    daemon = start_daemon()
    with daemon.connect() as client:
        assert client.get("scene") == "two"
    daemon.stop()
    with start_daemon("--fresh").connect() as client:
        assert (client.get("scene"), client.get("status/scene_next")) == ("two", "three")


def test_a_crash_leaves_the_sound_with_the_place(start_daemon):
    """The sound would otherwise wait half a second for further changes."""
    daemon = start_daemon()
    with daemon.connect() as client:
        wait_until((daemon.state_dir / "state.yaml").exists)
        # Writes of the state are some 20 ms apart, however urgent they are.
        later = client.number("status/frames") + 9600
        wait_until(lambda: client.number("status/frames") > later)
        say(client, "gain -33; scenes save one")
    daemon.kill()
    with start_daemon().connect() as client:
        assert (client.get("scene"), client.get("gain")) == ("one", "-33")


def test_scenes_are_written_again_if_their_folder_goes(start_daemon):
    daemon = start_daemon()
    with daemon.connect() as client:
        say(client, "decay 5; scenes save one; decay 1")
        shutil.rmtree(daemon.state_dir / "scenes")
        client.ok("scenes save two")
    daemon.stop()
    with start_daemon().connect() as client:
        client.ok("scenes previous")
        assert client.get("decay") == "5"


def test_the_theatre_guide_fires_its_cues_on_both_machines(start_daemon, tmp_path):
    guide = (ROOT / "docs/guides/theatre.md").read_text()
    (config,) = re.findall(r"```yaml\n(.*?)```", guide, re.S)
    main, spare = (start_daemon("--bind", "localhost", config=config, state_dir=tmp_path / name)
                   for name in ("main", "spare"))
    for line in re.findall(r"^(?:echo|curl) .*", guide, re.M):
        for address, port in [("localhost 7770", f"localhost {main.port}"),
                              ("192.168.1.50:7770", f"localhost:{main.port}"),
                              ("192.168.1.51:7770", f"localhost:{spare.port}")]:
            line = line.replace(address, port)
        assert "7770" not in re.findall(r"\d+", line)
        assert "ERR" not in run("bash", "-c", line, cwd=tmp_path).stdout

    # QLab sends a word in quotes as a string, and any other as the number that it spells.
    cues = [[word.strip('"') if word[0] in '"/' else json.loads(word) for word in cue.split()]
            for cue in re.findall(r"^\| `(/.*?)` \|", guide, re.M)]
    assert len(cues) == 4
    for daemon in (main, spare):
        with OscClient(daemon.port) as qlab, daemon.connect() as client:
            scenes = [qlab.ask(*cue) or client.get("scene") for cue in cues]
            assert scenes == ["12.5", "Blackout", "Blackout", "Blackout"]
            assert client.get("/band/mute") == "1"
