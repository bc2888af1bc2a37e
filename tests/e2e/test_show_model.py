"""Random commands, with restarts and reloads among them, leave the daemon where the manual says.

After every step the daemon is compared with show_model.py. A new command joins as a method of Show,
named `do_` and its word; the last test fails until it has. FFDN_SHOW_SEEDS=N tries N shows.
"""

import json
import os
import random
import shlex
from copy import deepcopy
from dataclasses import replace
from urllib.parse import quote

import pytest

from harness import wait_until
from osc import OscClient
from show_model import SWITCHES, Library, Reverb, Scenes, Song, nearest
from test_reload import reload
from uploads import recorded_preset
from web import fetch, post

STEPS = 250
NAMES = ["Verse", "verse", "Chorus", "Old church", "Été", "été", "Start", "Spare", "plate"]
SCENES = ["1", "2", "12.5", "Act one", "ACT ONE", "Été", "été", "next", "<b>"]
VALUES = {"decay": ["0.5", "3", "9"], "size": ["5", "12"], "lines": ["2", "4", "8"],
          "ffm": ["scalar", "delay", "velvet"], "gain": ["-6", "0"], "mix": ["0.5", "1"],
          "mute": ["0", "1"], "freeze": ["0", "1"], "spillover": ["0", "1"], "keep_dry": ["0", "1"]}
LIMITS = {"decay": [["1", "4"], ["0.1", "2"], ["3"]], "size": [["6", "20"], ["12"]],
          "lines": [["4", "8"], ["2"]], "ffm": [["scalar", "dense"], ["delay"]],
          "gate": [["100", "500"], ["0", "50"]], "predelay": [["20", "30"]],
          "gain": [["-30", "-3"], ["-6"]], "mix": [["0.2", "0.7"], ["1"]],
          "bypass": [["0"], ["1"]], "freeze": [["0"]], "keep_dry": [["0"]], "spillover": [["1"]],
          "mute": [["0"], ["0"], ["1"]]}
# The configuration's own keys for `start` fit only some of these.
UPLOADS = {"ffm: custom\n": {"ffm": "custom"},
           "lines: 2\nstages: 1\n": {"lines": "2", "stages": "1"},
           recorded_preset(1, 8)[0]: {"decay": "1.25", "early": "0", "early_type": "recorded"}}


class Show:
    def __init__(self, start_daemon, state_dir, seed):
        self.random = random.Random(seed)
        self.start_daemon = start_daemon
        self.setlists = {"voice": ["plate", "Verse", "room", "PLATE", "plate", "Chorus", "booth"],
                         "start": []}
        self.has_extra_reverb = False
        self.limits = {name: self.some_limits() for name in self.setlists}
        (state_dir / "presets").mkdir(parents=True)
        (state_dir / "presets/Start.yaml").write_text(recorded_preset(1, 8)[0])
        (state_dir / "state.yaml").write_text(
            "{format: 2, reverbs: {voice: {midi: [{cc: 7, to: /voice/gain, range: [-9, 0]}]}}}")
        self.fader_bottom = -9
        self.start()
        self.reverbs = {name: Reverb(*self.observed(name), setlist, limits=self.limits[name])
                        for name, setlist in self.setlists.items()}
        self.scenes, self.before_recall, self.backup = Scenes(), None, None
        self.library = Library({})
        for name in self.listed():
            presets = self.library.users if name == "Start" else self.library.factory
            presets[name.casefold()] = self.downloaded(name)

    def configuration(self):
        reverbs = {"extra": {"lines": 2}} if self.has_extra_reverb else {}
        reverbs["voice"] = {"setlist": self.setlists["voice"]}
        reverbs["start"] = {"preset": "start", "early_type": "recorded", "density": 0.9}
        for name, limits in self.limits.items():
            reverbs[name]["limits"] = {key: limit if limit[1:] else limit[0]
                                       for key, limit in limits.items()}
        return json.dumps({"audio": {"sample_rate": 8000, "block": 256}, "reverbs": reverbs})

    def some_limits(self):
        share = self.random.choice([0, 0.3, 0.6])
        return {name: self.random.choice(limits) for name, limits in LIMITS.items()
                if self.random.random() < share}

    def start(self):
        self.daemon = self.start_daemon(config=self.configuration())
        self.client = self.daemon.connect()

    def listed(self):
        return [shlex.split(line)[1] for line in self.client.ok("presets")]

    def downloaded(self, name):
        target = "/server/preset?name=" + quote(name)
        text = wait_until(lambda: (got := fetch(self.daemon.port, target)).status == 200
                          and got.body.decode(), what="the rate limit")
        lines = dict(line.split(": ", 1) for line in text.splitlines() if ": " in line)
        lines.setdefault("output_rotation", "0")  # It is left out while it is off.
        sound = {key: lines[key].strip("[]").replace(",", "")
                 for key in self.reverbs["voice"].song.sound}
        return Song(sound, name, has_recording="recorded_reflections" in text)

    def observed(self, name):
        values = dict(line.removeprefix(f"/{name}/").split(" ", 1)
                      for line in self.client.ok(f"/{name}") + self.client.ok(f"/{name}/preset"))
        preset = shlex.split(values.pop("preset"))[0]
        switches = {switch: values.pop(switch) for switch in SWITCHES}
        return Song(values, preset, int(self.client.get(f"/status/{name}/setlist_place")),
                    self.client.get(f"/status/{name}/has_recording") == "1"), switches

    def check_limits(self):
        """This holds in the middle of a fade too, which the model doesn't follow."""
        for name, reverb in self.reverbs.items():
            song, switches = self.observed(name)
            assert [(key, value) for key, value in (song.sound | switches).items()
                    if not reverb.allows(key, value)] == [], f"{name} has passed a limit"

    def check(self):
        self.check_limits()
        for name, reverb in self.reverbs.items():
            assert self.observed(name) == (reverb.song, reverb.switches), name
            assert self.is_muted_by_panic(name) == reverb.is_muted_by_panic, name
        assert self.listed() == self.library.names()
        self.check_scenes()
        (binding,) = self.client.ok("/voice/bindings")
        ends = [str(self.fader_bottom), "0"]
        narrow = [nearest(self.limits["voice"], "gain", end) for end in ends]
        assert '"{} dB" "{} dB"'.format(*(narrow if len(set(narrow)) == 2 else ends)) in binding

    def check_scenes(self):
        def name_of(scene):
            return scene.name if scene else ""

        scenes, current = self.scenes, self.scenes.current
        assert [shlex.split(line)[1:] for line in self.client.ok("scenes")] == [
            [scene.name, str(scene.seconds)] for scene in scenes.items]
        assert shlex.split(self.client.get("scene")) == [name_of(current)]
        assert shlex.split(self.client.get("status/scene_next")) == [name_of(scenes.neighbour(1))]
        assert self.client.number("status/scene_place") == (scenes.count_passed() if current else 0)
        is_edited = False
        for name, (song, switches, _) in self.parts().items():
            if current and name in current.parts:
                stored = current.parts[name]
                if name in self.reverbs:
                    stored = self.reverbs[name].as_recalled(*stored)
                is_edited |= ((song.sound, song.has_recording, switches)
                              != (stored[0].sound, stored[0].has_recording, stored[1]))
        assert self.client.get("status/scene_edited") == str(int(is_edited))

    def parts(self):
        """The reverb that comes and goes has no model, so the daemon is asked."""
        parts = {name: (reverb.song, dict(reverb.switches), reverb.is_muted_by_panic)
                 for name, reverb in self.reverbs.items()}
        if self.has_extra_reverb:
            parts["extra"] = *self.observed("extra"), self.is_muted_by_panic("extra")
        return parts

    def is_muted_by_panic(self, name):
        return self.client.get(f"/status/{name}/muted_by_panic") == "1"

    def step(self):
        self.name, self.reverb = self.random.choice(list(self.reverbs.items()))
        words = [word for word in dir(self) if word.startswith("do_")]
        word = self.random.choice(words + 3 * ["do_step", "do_undo", "do_save", "do_set",
                                               "do_scene", "do_scenes", "do_go", "do_save_scene"])
        print(word)
        getattr(self, word)()
        self.check()

    def say(self, command, succeeds=True):
        """A command that is refused must change nothing."""
        command = command if command.startswith("/") else f"/{self.name}/{command}"
        print("   ", command)
        verdict = self.client.send(command)[-1]
        assert (verdict == "OK") == bool(succeeds), verdict
        return succeeds

    def some_name(self):
        return self.random.choice(NAMES)

    def is_users(self, name):
        return name.casefold() in self.library.users

    def do_set(self):
        name = self.random.choice(list(VALUES))
        value = self.random.choice(VALUES[name])
        if self.say(f"{name} {value}", self.reverb.allows(name, value)):
            self.reverb.set(name, value)

    def do_set_by_osc(self):
        """A pattern reaches every reverb, and each is clamped to its own limit."""
        name = self.random.choice(["decay", "size", "lines", "gain", "mix", "keep_dry"])
        value = self.random.choice(VALUES[name])
        print("   ", name, value)
        with OscClient(self.daemon.port) as udp:
            udp.ask(f"/{{voice,start}}/{name}", value)
        for reverb in self.reverbs.values():
            reverb.set(name, value)

    def do_norm(self):
        """A fader's end is that of the limit, and nothing steps past it."""
        name, whole = self.random.choice([("decay", ["0.1", "100"]), ("gain", ["-60", "12"])])
        end = self.random.choice([0, 1])
        command = self.random.choice([f"norm/{name} {end}", f"step {name} {400 * end - 200}"])
        limit = self.reverb.limits.get(name, whole)
        if self.say(command, len(limit) == 2):
            self.reverb.set(name, limit[end])

    def do_limit(self):
        self.limits[self.name] = self.some_limits()
        print("   ", self.limits[self.name])
        if self.random.random() < 0.2:
            self.do_restart()
        else:
            assert "not reloaded" not in reload(self.daemon, self.configuration())
        self.reverb.limit(self.limits[self.name])

    def do_bad_value(self):
        self.say(self.random.choice(["decay 1000", "ffm custom", "save a/b", "size big"]), False)

    def do_toggle(self):
        name = self.random.choice(["mute", "freeze", "bypass", "spillover", "howl_guard"])
        value = "0" if self.reverb.switches[name] == "1" else "1"
        if self.say(f"toggle {name}", self.reverb.allows(name, value)):
            self.reverb.set(name, value)

    def do_preset(self):
        name = self.some_name()
        if self.say(f'preset "{name}"', self.library.can_play(name)):
            self.reverb.load_by_name(self.library.find(name))

    def do_step(self):
        count = self.random.choice([1, 1, 1, -1, 2, -3])
        self.say(f"step preset {count}")
        self.reverb.step(count, self.library)

    def do_fade(self):
        """A long fade is still under way at the restart, which finds it at its end."""
        is_long = self.random.random() < 0.3
        seconds, name = 600 if is_long else 0, self.some_name()
        if self.library.can_play(name):
            self.say(f'fade preset "{name}" {seconds}')
            self.reverb.load_by_name(self.library.find(name))
        elif self.say(f"fade decay 7 {seconds}", self.reverb.allows("decay", "7")):
            self.reverb.set("decay", "7")
        if is_long:
            if self.random.random() < 0.5:
                self.do_limit()
            self.check_limits()
            self.do_restart()

    def do_undo(self):
        if self.reverb.earlier:
            self.say("undo")
            self.reverb.load(self.reverb.earlier)
        elif self.before_recall:
            parts, earlier = self.before_recall
            self.recall("undo", parts, earlier.current, earlier.passed)
        else:
            self.say("undo", False)

    def recall(self, command, parts, scene, passed=0, is_long=False):
        """A long fade is taken over by the same cue at once, which must end on the same state."""
        def state():
            return ({name: (replace(song, place=0), *rest)
                     for name, (song, *rest) in self.parts().items()},
                    self.scenes.current, self.scenes.count_passed())

        before = self.parts(), replace(self.scenes, items=list(self.scenes.items))
        old = state()
        self.say(command)
        if is_long:
            self.check_limits()
            self.say(f'/scene "{scene.name}" 0')
        for name, reverb in self.reverbs.items():
            reverb.recall(*parts[name])
        if self.has_extra_reverb and "extra" in parts:
            assert self.parts()["extra"] == parts["extra"]
        self.scenes.current, self.scenes.passed = scene, passed
        if state() != old:
            self.before_recall = before
            for reverb in self.reverbs.values():
                reverb.earlier, reverb.is_being_edited = None, False

    def do_scene(self):
        name, seconds = self.random.choice(SCENES), self.random.choice(["", "0", "600 s"])
        command = f'{self.random.choice(["/scene", "scene"])} "{name}" {seconds}'
        if scene := self.scenes.find(name):
            is_long = seconds != "0" if seconds else scene.seconds > 0
            self.recall(command, scene.parts, scene, is_long=is_long)
        else:
            self.say(command, False)

    def do_go(self):
        word, step = self.random.choice([("next", 1), ("previous", -1)])
        for _ in range(self.random.choice([1, 1, 3])):
            command = self.random.choice([f"/scenes/{word}", f"scenes {word}"])
            if scene := self.scenes.neighbour(step):
                self.recall(command, scene.parts, scene, is_long=scene.seconds > 0)
            else:
                self.say(command, self.scenes.items)
            self.check()

    def do_save_scene(self):
        name, seconds = self.random.choice(SCENES), self.random.choice([None, None, 0, 600])
        self.say(f'/scenes/save "{name}" {"" if seconds is None else seconds}')
        is_new = not self.scenes.find(name)
        self.scenes.save(name, seconds, self.parts())
        if is_new and self.before_recall:
            self.before_recall[1].insert(self.scenes.count_passed() - 1, self.scenes.current)

    def do_scenes(self):
        name, new = self.random.choice(SCENES), self.random.choice(SCENES + ["a/b"])
        scene, place = self.scenes.find(name), self.random.randint(0, len(self.scenes.items) + 1)
        # The place that `undo` goes back to follows the list too.
        lists = [self.scenes, *(self.before_recall or ())[1:]]
        word = self.random.choice(["rename", "delete", "move", "move", "time"])
        if word == "delete" and self.say(f'/scenes delete "{name}"', scene):
            for scenes in lists:
                scenes.delete(scene)
        if word == "move" and self.say(f'/scenes move "{name}" {place}',
                                       scene and 0 < place <= len(self.scenes.items)):
            for scenes in lists:
                scenes.move(scene, place)
        if word == "time" and self.say(f'/scenes time "{name}" {600 * place}',
                                       scene and place <= 6):
            scene.seconds = 600 * place
        is_free = new != "a/b" and self.scenes.find(new) in (None, scene)
        if word == "rename" and self.say(f'/scenes rename "{name}" "{new}"', scene and is_free):
            scene.name = new

    def do_fade_all(self):
        is_allowed = all(reverb.allows("gain", "-6") for reverb in self.reverbs.values())
        if self.say("/{voice,start}/fade/gain -6 0", is_allowed):
            for reverb in self.reverbs.values():
                reverb.set("gain", "-6")

    def do_panic(self):
        self.say("/panic")
        self.before_recall = None
        for reverb in self.reverbs.values():
            reverb.is_muted_by_panic |= reverb.switches["mute"] == "0"
            reverb.switches |= {"mute": "1", "freeze": "0"}

    def do_resume(self):
        self.say(self.random.choice(["/resume", "resume"]))
        for reverb in self.reverbs.values():
            if reverb.is_muted_by_panic:
                reverb.set("mute", "0")

    def do_events(self):
        self.say("/events")

    def saved(self, name):
        spelt = self.library.store(name, self.reverb.song)
        self.reverb.song = replace(self.reverb.song, preset=spelt)
        self.reverb.is_being_edited = False

    def do_save(self):
        name = self.some_name()
        if self.say(f'save "{name}"', name != "plate"):
            self.saved(name)

    def do_save_and_go_on(self):
        """Over UDP, the next commands arrive while the disk is still busy."""
        name, then = self.random.choice(NAMES[:-1]), self.random.choice(["room", "the same"])
        then = name if then == "the same" else then
        print("   ", self.name, name, then)
        with OscClient(self.daemon.port) as udp:
            udp.send(f"/{self.name}/save", name)
            udp.send(f"/{self.name}/seed", 77)  # no limit keeps this from being an edit
            udp.send(f"/{self.name}/preset", then)
            assert udp.catch_up() == []
        # Jobs for the disk keep their order, so the save is over once these are.
        self.say("/presets rename Start START")
        self.say("/presets rename START Start")
        self.saved(name)
        self.reverb.set("seed", "77")
        self.reverb.load_by_name(self.library.find(then))
        self.renamed("Start", "Start")

    def renamed(self, old, new):
        song = self.library.users.pop(old.casefold())
        self.library.users[new.casefold()] = replace(song, preset=new)
        for reverb in self.reverbs.values():
            reverb.rename(old, new)

    def do_presets(self):
        old, new = self.some_name(), self.some_name()
        self.say(f'/presets info "{old}"', self.library.find(old))
        if self.random.random() < 0.3:
            if self.say(f'/presets delete "{old}"', self.is_users(old) and old != "Start"):
                del self.library.users[old.casefold()]
            return
        is_used = old.casefold() in ["start", *map(str.casefold, self.setlists["voice"])]
        is_free = old.casefold() == new.casefold() or not (is_used or self.library.find(new))
        if self.say(f'/presets rename "{old}" "{new}"', self.is_users(old) and is_free):
            self.renamed(old, new)

    def do_upload(self):
        name = self.random.choice(NAMES[:-1] + 3 * ["Start"])
        text = self.random.choice(list(UPLOADS))
        print("   ", name, UPLOADS[text])
        response = post(self.daemon.port, f"/server/preset?replace=1&name={quote(name)}",
                        text.encode())
        assert response.status in (200, 201)
        self.library.store(name, Song(self.library.find("hall").sound | UPLOADS[text], name,
                                      has_recording="recorded_reflections" in text))

    def do_show_file(self):
        """Takes a backup, or goes back to the last one."""
        if self.backup is None or self.random.random() < 0.4:
            response = fetch(self.daemon.port, "/server/show")
            assert response.status == 200
            self.backup = deepcopy((response.body, self.scenes, self.library.users, self.reverbs,
                                    self.fader_bottom))
            return
        text, self.scenes, self.library.users, reverbs, self.fader_bottom = deepcopy(self.backup)
        assert post(self.daemon.port, "/server/show", text).status == 200
        self.before_recall = None
        for name, reverb in self.reverbs.items():
            reverb.take_show(reverbs[name])

    def do_restart(self):
        self.client.close()
        self.daemon.stop()
        self.start()
        self.before_recall = None
        for reverb in self.reverbs.values():
            reverb.restart()

    def do_reload(self):
        """Another reverb comes or goes, or a song is added, live or while the daemon is off."""
        if self.random.random() < 0.4:
            self.has_extra_reverb = not self.has_extra_reverb
            for reverb in self.reverbs.values():
                reverb.switches["freeze"] = "0"
        else:
            voice = self.reverbs["voice"]
            unlisted = [name for name in self.library.names() if name not in voice.setlist]
            voice.insert_song(self.random.randint(0, len(voice.setlist)),
                              self.random.choice(unlisted))
            self.setlists["voice"] = voice.setlist
        print("   ", self.configuration())
        if self.random.random() < 0.3:
            return self.do_restart()
        assert "not reloaded" not in reload(self.daemon, self.configuration())

    def do_learn(self):
        self.say("learn decay")
        self.say("learn decay 0")

    def do_bindings(self):
        bottom = self.random.choice([-20, -40, -900])
        if self.say(f"/voice/bindings range gain {bottom} 0", bottom != -900):
            self.fader_bottom = bottom

    def do_forget(self):
        self.say("forget decay")

    def do_clear(self):
        self.say("clear")

    def do_impulse(self):
        self.say("impulse")

    def do_sync(self):
        self.say("/sync")

    def do_session(self):
        """Another client comes and goes."""
        with self.daemon.connect() as other:
            for command in SESSION_COMMANDS:
                other.ok(command)


SESSION_COMMANDS = ["auth none", "subscribe", "ping", "help", "unsubscribe", "quit"]


@pytest.mark.parametrize("seed", range(int(os.environ.get("FFDN_SHOW_SEEDS", 3))))
def test_a_random_show_keeps_to_the_manual(start_daemon, tmp_path, seed):
    show = Show(start_daemon, tmp_path / "state", seed)
    for _ in range(STEPS):
        show.step()
    show.client.close()


def test_the_show_has_every_command(client):
    tree = json.loads(fetch(client.socket.getpeername()[1], "/").body)["CONTENTS"]
    words = {shlex.split(line)[1] for line in client.ok("help")}
    values = {name for name, node in tree["reverb"]["CONTENTS"].items() if "VALUE" in node}
    commands = words - values - {"norm", "text", "status"}
    known = {word.removeprefix("do_") for word in dir(Show)}
    assert {"undo", "presets", "quit"} <= commands
    assert commands - known - {command.split()[0] for command in SESSION_COMMANDS} == set()
