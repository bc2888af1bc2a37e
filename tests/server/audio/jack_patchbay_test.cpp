#include <algorithm>
#include <chrono>
#include <string>
#include <vector>

#include "server/audio/backends/jack/patchbay.hpp"
#include "tests/support/catch.hpp"

namespace ffdn {
namespace {

using Patch = JackPatchbay::Connections;

const JackPort card_port{"system:playback_1", false, true};
const JackPort recorder_port{"recorder:in", false, false};
const JackConnection to_card{"outport 0", card_port.name};
const JackConnection to_recorder{"outport 0", recorder_port.name};

/// A server that makes whatever connections the patchbay asks for.
struct PatchedGraph {
    JackPatchbay patchbay{};
    std::vector<JackPort> ports{card_port, recorder_port};
    Patch present{};
    JackPatchbay::Time now{std::chrono::hours(1)};

    PatchedGraph() { restart(); }

    void pass_ms(int milliseconds) {
        for (int passed = 0; passed < milliseconds; passed += 50) {
            for (const JackConnection& wanted : patchbay.update(present, ports, now)) {
                present.insert(wanted);
            }
            now += std::chrono::milliseconds(50);
        }
    }

    void remove(const JackPort& port) {
        std::erase_if(ports, [&](const JackPort& other) { return other.name == port.name; });
        std::erase_if(present, [&](const auto& made) { return made.other_port == port.name; });
    }

    void restart(const Patch& defaults = {to_card}) {
        present.clear();
        patchbay.begin(defaults);
        pass_ms(50);
    }

    void connect_recorder() {
        present.insert(to_recorder);
        pass_ms(50);
    }
};

TEST_CASE("what the user connected and disconnected is so again after a restart") {
    PatchedGraph graph;
    REQUIRE(graph.present == Patch{to_card});
    graph.connect_recorder();
    graph.present.erase(to_card);
    graph.pass_ms(500);
    graph.restart();
    CHECK(graph.present == Patch{to_recorder});
}

TEST_CASE("connections that a server drops as it ends are not taken for the user's choice") {
    PatchedGraph graph;
    graph.connect_recorder();
    graph.present.clear();
    graph.pass_ms(100);
    graph.restart();
    CHECK(graph.present == Patch{to_card, to_recorder});
}

TEST_CASE("a card that returns is connected again, but not a program that was closed") {
    PatchedGraph graph;
    graph.connect_recorder();
    graph.remove(card_port);
    graph.remove(recorder_port);
    graph.pass_ms(5000);
    CHECK_FALSE(graph.patchbay.is_undecided());
    graph.ports = {card_port, recorder_port};
    graph.pass_ms(1000);
    CHECK(graph.present == Patch{to_card});
}

TEST_CASE("a card's port that is remade between two looks is connected again") {
    PatchedGraph graph;
    graph.present.clear();
    graph.pass_ms(GENERATE(0, 100));  // the server may tell of the removal a little later
    graph.patchbay.note_removal(card_port.name);
    graph.pass_ms(1000);
    CHECK(graph.present == Patch{to_card});
}

TEST_CASE("a program that ended with the server is waited for, however long it takes") {
    PatchedGraph graph;
    graph.connect_recorder();
    graph.remove(recorder_port);
    graph.restart();
    graph.pass_ms(60000);
    graph.ports.push_back(recorder_port);
    graph.pass_ms(1000);
    CHECK(graph.present == Patch{to_card, to_recorder});
}

TEST_CASE("a connection that only the old configuration asked for is not made again") {
    PatchedGraph graph;
    graph.restart({to_recorder});
    CHECK(graph.present == Patch{to_recorder});
}

}  // namespace
}  // namespace ffdn
