#include "server/control/scene_list.hpp"
#include "server/midi/map_check.hpp"
#include "server/settings/configuration.hpp"
#include "server/settings/presets.hpp"
#include "server/settings/state.hpp"
#include "tests/server/settings/files.hpp"
#include "tests/support/catch.hpp"

namespace ffdn::test {
namespace {

std::vector<MidiBinding> checked_map(const std::string& section, const Warn& warn = {}) {
    static const PresetLibrary presets;
    const Configuration read = parse_configuration("midi:\n" + section, "stage.yaml");
    const MidiConfiguration midi = read.midi.value_or(MidiConfiguration{});
    check_midi_map(midi.map, {{"reverb"}, {"drums"}}, presets, {}, warn);
    return midi.map;
}

}  // namespace

TEST_CASE("a bad row of the MIDI map is an error with its line") {
    const std::vector<std::pair<std::string, std::string>> faults{
        {"{cc: 128, to: decay}", "0 to 127"},
        {"{cc14: 32, to: decay}", "0 to 31"},
        {"{cc: 1, channel: 0, to: decay}", "1 to 16"},
        {"{to: decay}", "exactly one of cc, cc14, note or program"},
        {"{cc: 1, note: 1, to: decay}", "exactly one"},
        {"{cc: 1}", "needs an address"},
        {"{cc: 1, to: decay, mdoe: hold}", "did you mean 'mode'"},
        {"{cc: 1, to: decay, mode: pikup}", "did you mean 'pickup'"},
        {"{cc: 1, to: decay, encoding: offset}", "needs 'mode: relative'"},
        {"{cc: 1, to: /reverb/decy}", "did you mean 'decay'"},
        {"{cc: 1, to: /drum/decay}", "did you mean 'drums'"},
        {"{cc: 1, to: /reverb}", "several values"},
        {"{cc: 1, to: /status/load}", "read-only"},
        {"{cc: 1, to: /quit}", "can't be mapped"},
        {"{cc: 1, to: /presets/delete, value: mine}", "can't be mapped"},
        {"{cc: 1, to: /scene}", "name the scene"},
        {"{cc: 1, to: /scene, value: [storm, soon]}", "a scene's time"},
        {"{cc: 1, to: /scene, value: storm, mode: hold}", "once for each press"},
        {"{cc: 1, to: /drums/scenes/delete, value: storm}", "can't be mapped"},
        {"{cc: 1, to: /*/decay}", "only pattern is for a fade"},
        {"{cc: 1, to: /x*/fade/gain, value: [0, 1]}", "no reverb matches"},
        {"{cc: 1, to: /*/fade/gian, value: [0, 1]}", "did you mean 'gain'"},
        {"{cc: 1, to: decay_bands}", "name one band"},
        {"{cc: 1, to: decay, range: [1]}", "two values"},
        {"{cc: 1, to: decay, range: [1, 1000]}", "0.1 to 100 s"},
        {"{cc: 1, to: decay, range: [2, 2000 ms]}", "two different"},
        {"{cc: 1, to: lines, value: 5}", "not '5'"},
        {"{cc: 1, to: decay, value: 2, mode: hold}", "takes no mode"},
        {"{note: 1, to: decay, mode: relative}", "a note's mode"},
        {"{cc14: 1, to: decay, mode: relative}", "absolute or pickup"},
        {"{cc: 1, to: decay, mode: press}", "needs a value"},
        {"{program: 1, to: undo, mode: latching}", "can't be latching"},
        {"{program: 1, to: preset}", "value: plate"},
        {"{note: 1, to: toggle/decay}", "a switch"},
        {"{note: 1, to: step/decy}", "did you mean 'decay'"},
        {"{note: 1, to: fade/decay, value: 8}", "a value and then a time"},
    };
    for (const auto& fault : faults) {
        const std::string error = error_of(
            [&] { checked_map("  map:\n  - {note: 9, to: undo}\n  - " + fault.first + "\n"); });
        CAPTURE(fault.first, error);
        CHECK(error.starts_with("stage.yaml:4: "));
        CHECK(mentions(error, fault.second));
    }
    CHECK(mentions(error_of([] { checked_map("  api: pulse"); }), ":2: api is auto, jack, alsa"));
}

TEST_CASE("a MIDI row whose preset is missing is a warning with its line") {
    Warnings warnings;
    checked_map(
        "  map:\n  - {program: 0, to: preset, value: PLATE}\n"
        "  - {program: 1, to: preset, value: plat}\n",
        warnings.sink());
    CHECK(warnings.lines.starts_with("stage.yaml:4: "));
    CHECK(mentions(warnings.lines, "'plate'"));
}

TEST_CASE("the state keeps MIDI rows as they were") {
    std::vector<MidiBinding> map = checked_map(R"(
  Channel: 3
  MAP:
  - {CC: 1, to: /Drums/Gain, mode: Relative, encoding: sign_up, range: [-24 dB, 0]}
  - {cc: 80, to: step/preset, mode: latching, value: -1}
  - {cc14: 2, channel: any, to: size}
  - {program: 0, channel: 16, to: /reverb/fade/preset, value: [plate, 2 s]})");
    CHECK(map[0].control.channel == 3);
    CHECK(map[2].control.channel == 0);
    map.push_back({.to = "preset", .value = {"a \"b\", {c}: #d"}});

    const ScratchFolder folder;
    write_state(folder.path(), {{"reverb", {.midi = map}}});
    std::vector<MidiBinding> read = read_state(folder.path(), {}).at("reverb").midi;
    for (auto* rows : {&map, &read}) {
        for (MidiBinding& row : *rows) row.origin.clear();
    }
    CHECK(read == map);
}

}  // namespace ffdn::test
