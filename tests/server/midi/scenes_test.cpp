#include "server/midi/map_check.hpp"
#include "server/settings/presets.hpp"
#include "tests/server/midi/stage.hpp"

namespace ffdn::test {
namespace {

using enum MidiEvent::Kind;

/// They are named from 0, as programs are counted.
SceneList numbered_scenes(std::size_t count) {
    SceneList list;
    for (std::size_t index = 0; index < count; ++index) {
        list.insert(index + 1, {std::to_string(index), 0,
                                std::make_shared<const SceneContent>(
                                    SceneReverbs{{.name = "reverb"}, {.name = "drums"}})});
    }
    return list;
}

Sent tap(std::uint8_t number) { return {{cc, 1, number, 127}, {cc, 1, number, 0}}; }

}  // namespace

TEST_CASE("a program recalls a scene only if the configuration says so, and on its channel") {
    Stage stage("{program: 2, to: panic}");
    stage.controller.replace_scenes(numbered_scenes(4));
    stage.play(program, 1);
    CHECK(stage.loaded() == "chorus");
    CHECK(stage.ask("scene") == "|");

    stage.configure("{program: 2, to: panic}", "programs: scenes, channel: 5");
    stage.play(cc, 0, 121, 5);
    stage.play(program, 3, 127, 5);
    CHECK(stage.ask("scene") == "3|");
    stage.play(program, 0, 127, 1);
    stage.play(program, 2, 127, 5);
    stage.play(program, 4, 127, 5);
    CHECK(stage.ask("scene") == "3|");
    CHECK(stage.now().mute);
}

TEST_CASE("either half of a bank select reaches the scenes past 128") {
    Stage stage("", "programs: scenes");
    stage.controller.replace_scenes(numbered_scenes(300));
    const auto recalled = [&](const Sent& bank, int number, int channel = 1) {
        for (const MidiEvent& event : bank) stage.surface.receive(event);
        stage.play(program, number, 127, channel);
        return stage.ask("scene");
    };
    CHECK(recalled({}, 127) == "127|");
    CHECK(recalled({{cc, 1, 0, 1}}, 0) == "128|");
    CHECK(recalled({}, 5) == "133|");
    CHECK(recalled({}, 5, 2) == "5|");
    CHECK(recalled({{cc, 1, 0, 0}, {cc, 1, 32, 2}}, 43) == "299|");
    CHECK(recalled({}, 44) == "299|");

    // A fader with a bank's number is no bank, unless it is learnt and a program follows at once.
    CHECK(recalled({{cc, 1, 32, 0}}, 1) == "1|");
    stage.teach("mix", {{cc, 1, 0, 10}, {cc, 1, 0, 20}});
    stage.play(cc, 0, 0);
    stage.wait();
    CHECK(recalled({}, 2) == "2|");
    CHECK(recalled({{cc, 1, 0, 1}}, 2) == "130|");
    stage.configure("{cc: 32, to: decay}", "programs: scenes");
    CHECK(recalled({{cc, 1, 32, 2}}, 3) == "131|");
}

TEST_CASE("a scene's button is lit while it is current, and its echo recalls nothing") {
    Stage stage("{note: 1, to: /scene, value: 1}, {note: 2, to: /drums/scene, value: [2, 0 s]}");
    stage.controller.replace_scenes(numbered_scenes(4));
    stage.feedback();
    stage.wait();
    stage.play(note, 2);
    CHECK(stage.feedback() == Sent{{note, 1, 2, 127}});
    stage.say("scenes/previous; mix 0.25");
    const Sent lights = stage.feedback();
    CHECK(lights == Sent{{note, 1, 1, 127}, {note, 1, 2, 0}});
    for (const MidiEvent& echo : lights) stage.surface.receive(echo);
    CHECK(stage.now().mix == 0.25);
    CHECK(stage.feedback().empty());
}

TEST_CASE("learnt switches step through the scenes, whatever the reverbs are named") {
    const std::string name = GENERATE("drums", "scene", "scenes");
    Stage stage("{cc: 9, to: /reverb/scenes/next}");
    stage.controller.replace({{.name = "reverb"}, {.name = name}});
    stage.controller.replace_scenes(numbered_scenes(4));
    stage.teach("scenes next", tap(80));
    stage.say("/" + name + "/learn/scenes/previous");
    stage.play(cc, 81);
    stage.wait(2);
    for (const Sent& press : {tap(80), tap(80), tap(80), tap(9)}) {
        for (const MidiEvent& event : press) stage.surface.receive(event);
    }
    CHECK(stage.ask("reverb/scene") == "2|");
    for (const auto& [value, scene] : {std::pair(0, "1|"), std::pair(127, "0|")}) {
        stage.wait(10);
        stage.play(cc, 81, value);
        CHECK(stage.ask("reverb/scene") == scene);
    }
    stage.say("bindings delete scenes/previous; " + name + "/forget scenes/next");
    CHECK(stage.learnt().empty());
    CHECK(stage.ask("learn scenes save").starts_with("learn takes scenes/next or scenes/previous"));
}

TEST_CASE("a row for a scene that is missing only warns") {
    const Configuration read = parse_configuration(
        "midi:\n  map:\n  - {cc: 1, to: scene, value: 1}\n  - {cc: 2, to: scene, value: [storm, "
        "3]}\n  - {cc: 3, to: scenes/next}",
        "stage.yaml");
    std::vector<std::string> warnings;
    check_midi_map(read.midi.value_or(MidiConfiguration{}).map, {{"reverb"}}, PresetLibrary(),
                   numbered_scenes(2), [&](const std::string& line) { warnings.push_back(line); });
    CHECK(warnings == std::vector<std::string>{
                          "stage.yaml:4: this row does nothing for now: no scene 'storm'"});
}

}  // namespace ffdn::test
