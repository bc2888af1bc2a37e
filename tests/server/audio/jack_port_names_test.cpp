#include <cstdint>
#include <string>
#include <vector>

#include "server/audio/backends/jack/port_names.hpp"
#include "tests/support/catch.hpp"

namespace ffdn {
namespace {

/// A card's one output, as a client of PipeWire sees it.
JackPort card_output(const std::string& name, const std::string& node, std::uint64_t serial) {
    return {.name = name,
            .is_physical = true,
            .listed_name = name,
            .path = node + ":playback_0",
            .alias = "Desk:playback_FL",
            .serial = serial};
}

/// Opens one stream after another, as the back end does.
struct PipeWireCards {
    StablePortNames names{};
    JackRoute route{};

    /// The serial of the port that it plays to, or 0 if it waits.
    std::uint64_t played(std::vector<JackPort> ports) {
        DeviceRequest request{.inputs = 0, .outputs = 1};
        request.exact_names = !route.output.device.empty();
        if (request.exact_names) request.audio.output = route.output.device;
        names.apply(ports);
        try {
            route = plan_jack_route(pipewire_api, ports, request, route);
        } catch (const DeviceError&) {
            return 0;
        }
        return route.output.ports.front().serial;
    }
};

TEST_CASE("a card's twin never stands in for it, however PipeWire has numbered them") {
    const std::string plain = "Desk:playback_FL";
    const std::string numbered = GENERATE("Desk-41:playback_FL", "Desk:playback_FL-73");
    const std::string twins_node = GENERATE("second", "first");
    const bool ours_was_numbered = GENERATE(false, true);
    PipeWireCards cards;
    REQUIRE(cards.played({card_output(ours_was_numbered ? numbered : plain, "first", 1),
                          card_output(ours_was_numbered ? plain : numbered, twins_node, 2)}) == 1);

    const JackPort twin = card_output(plain, twins_node, 2);
    CHECK(cards.played({twin}) == 0);
    CHECK(cards.played({twin, card_output(numbered, "first", 3)}) == 3);
    CHECK(cards.played({twin, card_output(numbered, "another socket", 4)}) == 4);
}

TEST_CASE("a twin that is plugged in again is still not the card that was lost") {
    PipeWireCards cards;
    REQUIRE(cards.played({card_output("Desk:playback_FL", "first", 1),
                          card_output("Desk-41:playback_FL", "second", 2)}) == 1);
    CHECK(cards.played({}) == 0);
    CHECK(cards.played({card_output("Desk:playback_FL", "second", 3)}) == 0);
}

TEST_CASE("a twin that is remade while the card is away is still the twin") {
    PipeWireCards cards;
    REQUIRE(cards.played({card_output("Desk:playback_FL", "Desk", 1),
                          card_output("Desk-41:playback_FL", "Desk", 2)}) == 1);
    CHECK(cards.played({card_output("Desk:playback_FL", "Desk", 2)}) == 0);
    CHECK(cards.played({card_output("Desk:playback_FL", "Desk", 3)}) == 0);
}

TEST_CASE("a number that the user has put in a card's name is part of the name") {
    PipeWireCards cards;
    REQUIRE(cards.played({card_output("Desk-1:playback_FL", "first", 1)}) == 1);
    CHECK(cards.played({card_output("Desk-2:playback_FL", "first", 2)}) == 0);

    cards = {};
    REQUIRE(cards.played({card_output("Desk-2:playback_FL", "second", 1),
                          card_output("Desk:playback_FL", "first", 2)}) == 1);
    CHECK(cards.played({card_output("Desk-2:playback_FL", "second", 3)}) == 3);
}

}  // namespace
}  // namespace ffdn
