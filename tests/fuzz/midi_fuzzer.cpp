// Any bytes as a MIDI cable, into the parser and on through a map with every kind of row.
#include <vector>

#include "server/common/log.hpp"
#include "server/midi/parser.hpp"
#include "server/midi/surface.hpp"
#include "server/settings/configuration.hpp"
#include "tests/fuzz/fuzzing.hpp"

using namespace ffdn;
using namespace ffdn::fuzzing;

namespace {

constexpr std::string_view every_kind_of_row = R"(
midi:
  map:
    - {cc: 1, to: decay}
    - {cc14: 2, to: /drums/size, mode: pickup, range: [40, 5]}
    - {cc: 3, to: lines, mode: relative, encoding: sign_up}
    - {cc: 4, to: ffm, mode: relative, encoding: offset}
    - {cc: 5, to: density}
    - {cc: 6, to: decay_band_3, mode: relative}
    - {cc: 7, to: preset}
    - {cc: 8, to: bypass, mode: latching}
    - {note: 1, to: freeze, mode: hold}
    - {note: 2, to: fade/mix, value: [0.5, 1]}
    - {program: 1, to: preset, value: hall}
)";

std::vector<MidiEvent> parse_all(std::span<const std::uint8_t> bytes, bool skips_real_time) {
    MidiParser parser;
    std::vector<MidiEvent> events;
    for (const std::uint8_t byte : bytes) {
        if (skips_real_time && byte >= 0xF8) continue;
        if (const auto event = parser.read(byte)) events.push_back(*event);
    }
    return events;
}

bool is_well_formed(const MidiEvent& event) {
    const MidiBytes bytes = encode_midi(event);
    return event.channel >= 1 && event.channel <= 16 &&
           parse_all({bytes.data.data(), bytes.size}, false) == std::vector{event};
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
    const std::vector<MidiEvent> events = parse_all({bytes, size}, false);
    require(events == parse_all({bytes, size}, true));

    log::set_level(log::Level::error);
    static const Configuration configuration = parse_configuration(every_kind_of_row, "map.yaml");
    MidiSurface surface(fresh_controller());
    surface.configure(configuration.midi.value_or(MidiConfiguration{}), {});
    using enum MidiRequest::Kind;
    const std::vector<MidiRequest> lessons{{learn, 0, "/reverb/mix"},
                                           {learn, 1, "/drums/mute"},
                                           {learn, 0, "/reverb/preset"},
                                           {learn, 0, "/reverb/step/preset", {"-1"}},
                                           {forget, 1, "/drums/mute"}};
    for (const MidiEvent& event : events) {
        require(is_well_formed(event));
        if (event.value == 100) surface.carry_out(lessons.at(event.number % lessons.size()));
        if (event.value == 101) surface.release_pedals();
        surface.receive(event);
        // The channel chooses the pause, so that lessons end in every way.
        surface.advance(event.channel > 8 ? 0.25 * (event.channel - 8) : 0.01);
        surface.send_feedback(
            [](const MidiEvent& answer) {
                require(is_well_formed(answer));
                return true;
            },
            0.02);
    }
    return 0;
}
