"""The layout of ffdn touchosc: its file format, its geometry, and its talk with the daemon."""

import itertools
import json
import shutil
import uuid
from contextlib import closing

import pytest

from harness import run, wait_until
from offline import EXAMPLE_NETWORK, shared
from touchosc import Control, Tablet, read_document
from uploads import recorded_preset
from web import fetch

CONFIG = "reverbs:\n  voice:\n  drums: {network: scatter.yaml, decay: 0.8}\n"
AWKWARD_NAME = "<é> & ]]> 'x'"
FINGER = 44  # points


@pytest.fixture
def write_layout(ffdn):
    shutil.copy(EXAMPLE_NETWORK, ffdn.folder)
    (ffdn.folder / "ffdnd.yaml").write_text(CONFIG)
    presets = ffdn.folder / "state" / "presets"
    presets.mkdir(parents=True)

    def write(*flags, user_presets=(AWKWARD_NAME,)):
        for name in user_presets:
            (presets / f"{name}.yaml").write_text("decay: 9\n")
        ffdn("touchosc", "a.tosc", "--config", "ffdnd.yaml", "--state-dir", "state", *flags)
        return read_document(ffdn.folder / "a.tosc")

    return write


def script_sends(root, folder, seconds, answered):
    """Runs the layout's script at ten frames a second. Returns (second, address, *arguments)."""
    (folder / "app.lua").write_text(f"""
        local millis
        function getMillis() return millis end
        function sendOSC(message)
          if type(message) == 'string' then message = {{message, {{}}}} end
          local words = {{millis / 1000, message[1]}}
          for _, argument in ipairs(message[2]) do table.insert(words, argument.value) end
          print(unpack(words))
        end
        {root["script"]}
        for now = 0, {seconds} * 1000, 100 do
          millis = now
          update()
          if {answered} then assert(not onReceiveOSC({{'/status/load', {{}}}})) end
        end""")
    lines = (line.split() for line in run("lua5.1", folder / "app.lua").stdout.splitlines())
    return [(float(second), address, *(int(word) if word.isdigit() else word for word in rest))
            for second, address, *rest in lines]


def test_the_file_is_built_like_the_editors_own(write_layout):
    def shapes(document):
        return {(element.tag, tuple(element.attrib),
                 tuple(tag for tag, _ in itertools.groupby(child.tag for child in element)))
                for element in document.iter()}

    def kinds(document):
        return {(control.type, tuple(control.values),
                 tuple((key, entry.get("type")) for key, entry in control.properties.items()
                       if key != "script"))
                for control in Control(document[0]).walk()}

    ours, sample = write_layout(), read_document(shared("osc/editor-sample.tosc"))
    assert ours.attrib == sample.attrib
    assert shapes(ours) - shapes(sample) == set()
    assert kinds(ours) - kinds(sample) == set()
    identities = [node.get("ID") for node in ours.iter("node")]
    assert sorted({str(uuid.UUID(identity)) for identity in identities}) == sorted(identities)


@pytest.mark.parametrize("user_presets", [0, 40])
def test_nothing_overlaps_and_a_finger_can_hit_each_control(ffdn, write_layout, user_presets):
    def shared_area(one, other):
        width, height = (min(one[axis] + one[axis + 2], other[axis] + other[axis + 2])
                         - max(one[axis], other[axis]) for axis in (0, 1))
        return max(width, 0) * max(height, 0)

    def holds(outer, inner):
        return shared_area(outer, inner) == inner[2] * inner[3] > 0

    document = write_layout(user_presets=[f"mine {number}" for number in range(user_presets)])
    assert ("only the first 42" in ffdn.stderr) == (user_presets > 0)
    pages = Control(document[0]).children[0].children
    assert [page["tabLabel"] for page in pages] == ["voice", "drums", "Scenes"]
    tabs = [tab for page in pages for control in page.children for tab in control.children]
    for page in pages + tabs:
        for control in page.children:
            assert holds([0, 0, *page.frame[2:]], control.frame)
            assert (control["interactive"] == "1") == (control.sends or control.type == "PAGER")
            assert all(holds([0, FINGER, *control.frame[2:]], tab.frame)
                       for tab in control.children)
            steps = int(control["steps"]) if control.type == "RADIO" else 1
            assert not control.sends or min(control.frame[2] / steps, control.frame[3]) >= FINGER
        for below, above in itertools.combinations(page.children, 2):
            is_caption = (below.type in ("BUTTON", "RADIO") and above.type == "LABEL"
                          and holds(below.frame, above.frame))
            assert is_caption or not shared_area(below.frame, above.frame), above["name"]


def test_the_script_subscribes_until_it_is_heard_and_again_after_a_silence(write_layout, tmp_path):
    root = Control(write_layout("--receive-port", 9001)[0])
    sent = script_sends(root, tmp_path, 100, answered="now > 4000 and now < 95000")
    subscriptions = [(round(second), port) for second, address, *port in sent if port]
    assert subscriptions == [(second, [9001, "no_echo"]) for second in (0, 3, 98)]
    assert [round(second) for second, address, *_ in sent if address == "/ping"] == [30, 60, 90]


def test_all_that_it_sends_is_accepted_and_all_that_it_listens_to_is_fed(write_layout,
                                                                         start_daemon, tmp_path):
    write_layout()
    daemon = start_daemon(config=CONFIG)
    with closing(Tablet(daemon.port)) as tablet, daemon.connect() as client:
        root = Control(write_layout("--receive-port", tablet.port)[0])
        client.ok("scenes/save only")
        for _, *message in script_sends(root, tmp_path, 31, answered="true"):
            tablet.send(*message)

        listeners = [control for control in root.walk() if control.receives]
        wait_until(lambda: tablet.heard().keys() >= {control.address for control in listeners})
        for control in listeners:
            (value,) = tablet.heard()[control.address]
            if control.type != "LABEL":
                assert not isinstance(value, str), control.address
            if control.address.startswith(("/status/", "/scene")):
                continue
            # The layout opens showing the configuration, so nothing jumps when feedback starts.
            shown = control.values.get("text") or control.scaled(float(control.values["x"]))
            assert value == pytest.approx(shown, abs=1e-5), control.address

        senders = [control for control in root.walk() if control.sends]
        assert AWKWARD_NAME in [sent for control in senders for sent in control.arguments_sent()]
        for control in senders:
            for argument in control.arguments_sent():
                if is_custom_between_other_types(control, argument):
                    continue
                tablet.send(control.address, argument)
                check_effect(tablet, client, control, argument)
            label = control.address.replace("/norm/", "/text/")
            if control.type == "FADER" and "/norm/" in control.address:
                text = client.get(label).strip('"')
                wait_until(lambda: tablet.heard()[label] == [text], what=label)
        tablet.send("/sync")
        wait_until(lambda: "/sync" in tablet.heard())
        assert "/error" not in tablet.heard()

        client.ok("/drums/decay 100")
        wait_until(lambda: tablet.heard()["/drums/norm/decay"] == [1])


def test_each_parameter_has_one_control_and_each_factory_preset_a_button(write_layout, daemon):
    voice = Control(write_layout()[0]).children[0].children[0]
    senders = [control for control in voice.walk() if control.sends]
    names = [control.address.split("/")[-1] for control in senders if control.receives]
    nodes = json.loads(fetch(daemon.port, "/reverb").body)["CONTENTS"]
    expected = {name for name, node in nodes.items()
                if "_band_" in name or "TAGS" in node and not name.endswith("_bands")}
    # No preset here has recorded reflections, so early_type offers no choice.
    assert sorted(names) == sorted(expected - {"density", "early_type"})
    presets = [control.arguments_sent()[0] for control in senders
               if control.address == "/voice/preset"]
    *older, added = nodes["preset"]["RANGE"][0]["VALS"]
    assert presets == [*older, AWKWARD_NAME, added]


def test_a_preset_with_recorded_reflections_brings_their_selector(write_layout, ffdn):
    (ffdn.folder / "state/presets/fitted.yaml").write_text(recorded_preset(frames=50)[0])
    (selector,) = (control for control in Control(write_layout()[0]).walk()
                   if control.address == "/voice/norm/early_type")
    assert selector.arguments_sent() == [0, 1]


def test_next_previous_undo_and_panic_work_and_the_edited_lamp_follows(write_layout, start_daemon):
    voice = Control(write_layout()[0]).children[0].children[0]
    controls = {control["name"]: control for control in voice.children}
    daemon = start_daemon(config=CONFIG)
    with closing(Tablet(daemon.port)) as tablet, daemon.connect() as client:
        def press(name):
            tablet.send(controls[name].address, *controls[name].arguments_sent())

        def shows(name, value):
            wait_until(lambda: tablet.heard().get(controls[name].address) == [value], what=name)

        tablet.send("/subscribe", tablet.port)
        presets = json.loads(fetch(daemon.port, "/voice/preset").body)["RANGE"][0]["VALS"]
        press("Next")
        shows("preset_text", presets[presets.index("hall") + 1])
        press("Previous")
        shows("preset_text", "hall")
        shows("edited", False)
        client.ok("/voice/decay 9")
        shows("edited", True)
        press("undo")
        shows("edited", False)
        press("panic")
        shows("mute", 1)
        assert client.get("/drums/mute") == "1"
        press("resume")
        shows("mute", 0)
        assert client.get("/drums/mute") == "0"


@pytest.mark.parametrize("reverbs", [("voice",), ("scenes", "scene"), ("voice", "scene", "scenes")])
def test_the_scenes_page_runs_a_show_that_is_newer_than_it(write_layout, start_daemon, tmp_path,
                                                           reverbs):
    first = reverbs[0]
    config = "reverbs:\n" + "".join(f"  {name}:\n" for name in reverbs)
    (tmp_path / "ffdnd.yaml").write_text(config)
    page = Control(write_layout()[0]).children[0].children[-1]
    controls = {control["name"]: control for control in page.children}
    daemon = start_daemon(config=config)
    with closing(Tablet(daemon.port)) as tablet, daemon.connect() as client:
        def press(name):
            tablet.send(controls[name].address, *controls[name].arguments_sent())

        def heard(name):
            return tablet.heard().get(controls[name].address, [None])[0]

        def shows(**values):
            wait_until(lambda: {name: heard(name) for name in values} == values, what=values)

        tablet.send("/subscribe", tablet.port, "no_echo")
        shows(scene_text="", scene_next_text="")
        for decay, scene in enumerate(("dawn", "storm 30", "night"), 1):
            client.ok(f"decay {decay}")
            client.ok(f"{first}/scenes/save {scene}")
        client.ok(f"{first}/scene dawn")
        client.ok("decay 9")
        shows(scene_text="dawn", scene_next_text="storm", scene_edited=True, scene_place_text=1)
        press("Go")
        shows(scene_text="storm", scene_next_text="night", scene_edited=False)
        wait_until(lambda: 0 < heard("scene_progress") < 1)
        press("Back")
        shows(scene_text="dawn", scene_progress=1)
        for button, mute in ("panic", "1"), ("resume", "0"):
            press(button)
            wait_until(lambda: client.get("mute") == mute)
        assert "/error" not in tablet.heard()


def test_a_finger_that_bounces_on_go_fires_one_cue(write_layout, tmp_path):
    (go,) = (control for control in Control(write_layout()[0]).walk() if control["name"] == "Go")
    (tmp_path / "go.lua").write_text(f"""
        local millis
        function getMillis() return millis end
        self = {{values = {{}}}}
        {go["script"]}
        for _, now in ipairs({{0, 90, 300, 600}}) do
          millis, self.values.x = now, 1
          if not onValueChanged('x') then print(now) end
          self.values.x = 0
          onValueChanged('x')
        end""")
    assert run("lua5.1", tmp_path / "go.lua").stdout.split() == ["0", "600"]


def is_custom_between_other_types(control, argument):
    """A radio can leave out only its last step, so this one stays though it may be refused."""
    return control.address.endswith("/ffm") and argument == 7 < max(control.arguments_sent())


def check_effect(tablet, client, control, argument):
    reverb, *_, name = control.address.split("/")[1:]
    if name in ("clear", "impulse", "undo", "panic", "resume", "next", "previous"):
        return
    if "/step/" in control.address:
        return
    if name == "preset":
        wait_until(lambda: tablet.heard()[f"/{reverb}/text/preset"] == [argument], what=argument)
        return
    half_a_step = {"lines": 0.13, "stages": 0.2}.get(name, 0.01)
    wait_until(lambda: abs(client.number(control.address) - argument) < half_a_step,
               what=f"{control.address} {argument}")
