#include "server/midi/parser.hpp"

#include <vector>

#include "server/midi/queues.hpp"
#include "tests/support/catch.hpp"

namespace ffdn::test {
namespace {

using Events = std::vector<MidiEvent>;
using enum MidiEvent::Kind;

Events parsed(const std::vector<std::uint8_t>& bytes) {
    MidiParser parser;
    Events events;
    for (const std::uint8_t byte : bytes) {
        if (const auto event = parser.read(byte)) events.push_back(*event);
    }
    return events;
}

}  // namespace

TEST_CASE("the MIDI parser follows running status, and both kinds of release") {
    CHECK(parsed({0xB1, 7, 100, 8, 0}) == Events{{cc, 2, 7, 100}, {cc, 2, 8, 0}});
    CHECK(parsed({0x9F, 60, 90, 60, 0, 0x8F, 61, 64}) ==
          Events{{note, 16, 60, 90}, {note, 16, 60, 0}, {note, 16, 61, 0}});
    CHECK(parsed({0xC0, 0, 5}) == Events{{program, 1, 0, 127}, {program, 1, 5, 127}});
    CHECK(parsed({0xE1, 7, 90}) == Events{{bend, 2, 0, 90}});
}

TEST_CASE("the MIDI parser passes over what can't be mapped") {
    const Events one{{cc, 1, 7, 100}};
    CHECK(parsed({0xB0, 0xF8, 7, 0xFE, 100}) == one);
    CHECK(parsed({1, 2, 0xB0, 7, 100, 0xF0, 7, 1, 0xF7, 7, 2}) == one);
    CHECK(parsed({0xB0, 9, 0xB0, 7, 100, 0xD0, 7, 0xA0, 7, 1, 0xF2, 7, 1}) == one);
}

TEST_CASE("a flood of MIDI is bounded, and each control ends on its last value") {
    MidiQueues queues;
    queues.push_input({note, 1, 60, 127});
    for (int step = 0; step < 100'000; ++step) {
        queues.push_input({cc, 16, 7, static_cast<std::uint8_t>(step % 100)});
    }
    queues.push_input({note, 1, 60, 0});
    queues.push_input({program, 16, 9, 127});
    queues.push_input({program, 16, 3, 127});

    Events taken;
    const auto take = [&] { queues.take_input([&](const MidiEvent& e) { taken.push_back(e); }); };
    take();
    REQUIRE(taken.size() == MidiQueues::capacity + 4);
    // A fader that passes the middle counts as a press, so its last value below that comes too.
    CHECK(Events(taken.end() - 4, taken.end()) ==
          Events{{note, 1, 60, 0}, {cc, 16, 7, 63}, {cc, 16, 7, 99}, {program, 16, 3, 127}});
    take();
    CHECK(taken.size() == MidiQueues::capacity + 4);
}

TEST_CASE("a tap behind a flood is not lost") {
    MidiQueues queues;
    for (std::size_t step = 0; step < 2 * MidiQueues::capacity; ++step) {
        queues.push_input({cc, 1, 7, 1});
    }
    const Events tap{{note, 1, 63, 127}, {note, 1, 63, 0}};
    for (const MidiEvent& event : tap) queues.push_input(event);
    Events taken;
    queues.take_input([&](const MidiEvent& event) { taken.push_back(event); });
    CHECK(Events(taken.end() - 2, taken.end()) == tap);
}

TEST_CASE("in a flood, the echo of a press does not replace the release") {
    MidiQueues queues;
    for (std::size_t step = 0; step < MidiQueues::capacity; ++step) {
        queues.push_input({cc, 1, 7, 1});
    }
    // Some pedals rest above 0.
    const MidiEvent release{cc, 1, 64, 20};
    const MidiEvent press{cc, 1, 64, 127};
    queues.push_input(release);
    Events taken;

    SECTION("nor does a second echo") {
        queues.push_input(press);
        queues.push_input(press);
        queues.take_input([&](const MidiEvent& event) { taken.push_back(event); });
        CHECK(Events(taken.begin() + MidiQueues::capacity, taken.end()) == Events{release, press});
    }
    SECTION("and a tap that finds room again is not lost") {
        const auto receive = [&](const MidiEvent& event) {
            taken.push_back(event);
            if (taken.size() != MidiQueues::capacity) return;
            queues.push_input(press);
            queues.push_input(release);
        };
        queues.take_input(receive);
        queues.take_input(receive);
        CHECK(Events(taken.begin() + MidiQueues::capacity, taken.end()) ==
              Events{release, press, release});
    }
}

}  // namespace ffdn::test
