#include "tests/server/midi/stage.hpp"

namespace ffdn::test {

using enum MidiEvent::Kind;

TEST_CASE("bindings lists the rows that are at work for a reverb") {
    Stage stage("{cc: 1, to: decay}, {cc: 2, to: /drums/gain, range: [0, -24]}");
    stage.teach("step/preset -1", {{cc, 2, 1, 127}});
    CHECK(stage.ask("bindings") ==
          "/reverb/step/preset|-1|cc 1 on channel 2|learnt|latching|||latching,press|");
    CHECK(stage.ask("drums/bindings") == "/drums/gain||cc 2|map|absolute|0 dB|-24 dB||");
}

TEST_CASE("a learnt control takes a range and a mode, which move nothing by themselves") {
    Stage stage("");
    stage.teach("gain", {{cc, 1, 9, 40}});
    const auto changes = stage.surface.binding_changes();
    stage.say(R"(bindings range gain -24 "-6 dB"; bindings mode "cc 9 on channel 1" pickup)");
    CHECK(stage.learnt() ==
          R"({cc: 9, channel: 1, to: "/reverb/gain", mode: pickup, range: ["-24 dB", "-6 dB"]})");
    CHECK(stage.surface.binding_changes() > changes);
    CHECK(stage.now() == Settings{});
    stage.say("bindings mode gain relative offset");
    stage.play(cc, 9, 14);
    CHECK(stage.now().gain_db == -15);
    stage.say("bindings delete gain");
    CHECK(stage.learnt().empty());
}

TEST_CASE("a new range ends the wait for that control, and outlasts another lesson") {
    Stage stage("");
    stage.teach("gain", {{cc, 1, 9, 40}});
    stage.say("learn gain; bindings range gain -24 -6");
    CHECK(stage.surface.learning().empty());
    stage.teach("gain", {{cc, 1, 10, 40}});
    stage.play(cc, 10, 127);
    CHECK(stage.now().gain_db == -6);
}

TEST_CASE("a slip in a binding is refused with its cause, and never clamped") {
    Stage stage("{cc: 1, to: decay}");
    stage.teach("gain", {{cc, 1, 9, 40}});
    stage.teach("step/preset 1", {{program, 1, 1, 127}});
    stage.teach("step/preset -1", {{program, 1, 2, 127}});
    const std::string before = stage.learnt();
    const std::vector<std::pair<std::string, std::string>> slips{
        {"range gain -24 60", "not '60'"},
        {"range gain -24 loud", "'loud'"},
        {"range gain 0 0", "two different"},
        {"range gain 0", "as in 'bindings range"},
        {"mode gain pikup", "did you mean 'pickup'"},
        {"mode gain hold offset", "only the mode relative"},
        {"mode gain pickup; decay 900 s s", "decay"},
        {"delete decay", "configuration's map"},
        {"delete size", "nothing is learnt"},
        {"delete step/preset", "several controls"},
        {"colour gain", "mode, range, delete or cancel"}};
    for (const auto& slip : slips) {
        const std::string refusal = stage.ask("bindings " + slip.first, Dialect::osc);
        CAPTURE(slip.first, refusal);
        CHECK(refusal.find(slip.second) != std::string::npos);
    }
    CHECK(stage.learnt() == before);
}

TEST_CASE("cancel ends only the lesson that it names, and forgets nothing") {
    Stage stage("");
    stage.teach("gain", {{cc, 1, 9, 40}});
    stage.say("learn size; bindings cancel /reverb/gain");
    CHECK(stage.surface.learning() == "/reverb/size");
    stage.say("bindings cancel");
    CHECK(stage.surface.learn_result() ==
          "/reverb/size has learnt nothing: the wait was cancelled");
    CHECK(!stage.learnt().empty());
}

}  // namespace ffdn::test
