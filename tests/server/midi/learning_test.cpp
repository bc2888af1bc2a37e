#include "server/settings/state.hpp"
#include "tests/server/midi/stage.hpp"

namespace ffdn::test {
namespace {

using enum MidiEvent::Kind;

Sent sends(int number, const std::vector<int>& values, MidiEvent::Kind kind = cc) {
    Sent events;
    for (const int value : values) {
        events.push_back(
            {kind, 1, static_cast<std::uint8_t>(number), static_cast<std::uint8_t>(value)});
    }
    return events;
}

Sent operator+(Sent one, const Sent& other) {
    one.insert(one.end(), other.begin(), other.end());
    return one;
}

Sent nrpn(int knob, int place) {
    return sends(99, {0}) + sends(98, {knob}) + sends(6, {place}) + sends(38, {0});
}

struct Lesson {
    std::string what;
    std::string name;
    Sent events;
    std::string outcome;
};

}  // namespace

TEST_CASE("a lesson binds the control that was meant, and changes no sound") {
    const Sent fader = sends(9, {60, 62, 65, 70});
    const std::string size = R"({cc: 9, channel: 1, to: "/reverb/size"})";
    const std::string pair = R"({cc14: 2, channel: 1, to: "/reverb/size"})";
    const std::string encoder =
        R"({cc: 9, channel: 1, to: "/reverb/size", mode: relative, encoding: )";
    const std::string mute = R"({cc: 9, channel: 1, to: "/reverb/mute", mode: )";
    const Sent bank = sends(0, {0}) + sends(32, {1});
    const std::vector<Lesson> lessons{
        {"one position", "size", sends(123, {0}) + sends(5, {0}, note) + sends(9, {40}), size},
        {"a touch note", "size", sends(104, {127}, note) + fader + sends(104, {0}, note), size},
        {"a touch controller", "size", sends(101, {127}) + fader + sends(101, {0}), size},
        {"a knob that jitters", "size", sends(3, {40, 41, 40, 41}) + sends(9, {20}), size},
        {"a knob that was brushed", "size", sends(3, {40, 42, 45}) + fader, size},
        {"a bank and a program", "size", bank + sends(7, {127}, program) + fader, size},
        {"a fader with a bank's number", "size", sends(0, {10, 20}),
         R"({cc: 0, channel: 1, to: "/reverb/size"})"},
        {"a fader with the number of data entry", "size", sends(6, {10, 20}),
         R"({cc: 6, channel: 1, to: "/reverb/size"})"},
        {"the high half first", "size", sends(2, {1}) + sends(34, {5, 60, 120}), pair},
        {"the low half first", "size", sends(34, {5, 60, 120}) + sends(2, {1}), pair},
        {"an encoder", "size", sends(9, {1, 1, 2, 127, 127}), encoder + "twos_complement}"},
        {"an encoder", "size", sends(9, {65, 65, 63, 62}), encoder + "offset}"},
        {"an encoder", "size", sends(9, {1, 1, 65, 65}), encoder + "sign_down}"},
        {"an encoder", "size", sends(9, {65, 65, 1, 1}), encoder + "sign_up}"},
        {"a momentary switch", "mute", sends(9, {127, 0}), mute + "toggle}"},
        {"a switch that latches on", "mute", sends(9, {127}), mute + "latching}"},
        {"a switch that latches off", "mute", sends(9, {0}), mute + "latching}"},
        {"another pedal's release", "mute", sends(64, {0}) + sends(9, {127, 0}), mute + "toggle}"},
        {"a key", "panic", sends(9, {1, 0}, note), R"({note: 9, channel: 1, to: "/reverb/panic"})"},
        {"a program", "preset", bank + sends(2, {127}, program),
         R"({program: 2, channel: 1, to: "/reverb/preset", value: ["hall"]})"},
        {"a preset's button", "preset", sends(9, {127, 0}),
         R"({cc: 9, channel: 1, to: "/reverb/preset", value: ["hall"]})"},
        {"a fader for presets", "preset", sends(104, {127}, note) + fader,
         R"({cc: 9, channel: 1, to: "/reverb/preset"})"}};
    for (const Lesson& lesson : lessons) {
        CAPTURE(lesson.what);
        Stage stage("{cc: 9, to: decay}");
        const auto before = stage.controller.reverbs();
        stage.teach(lesson.name, lesson.events);
        CHECK(stage.learnt() == lesson.outcome);
        CHECK(stage.surface.learning().empty());
        CHECK(stage.surface.take_learnt_change());
        CHECK(stage.controller.reverbs() == before);
    }
}

TEST_CASE("a lesson declines what would throw the value, and says why") {
    const std::vector<Lesson> lessons{
        {"a touch and a bend", "gain", sends(104, {127}, note) + sends(0, {60, 70}, bend),
         "pitch bend"},
        {"all of an NRPN", "gain", nrpn(12, 50) + nrpn(12, 60), "NRPN"},
        {"one step of an NRPN", "mute", nrpn(12, 127), "NRPN"},
        {"a bare touch", "gain", sends(104, {127, 0}, note), "note 104 on channel 1 is a button"},
        {"a switch", "ffm", sends(80, {127}), "is a button"},
        {"an encoder, one way", "gain", sends(9, {1, 1, 2, 1}), "up, and then down"},
        {"a hard spin", "gain", sends(9, {1, 1, 4, 20, 30, 1}), "up, and then down"},
        {"one click", "gain", sends(9, {65}), "up, and then down"},
        {"an encoder", "panic", sends(9, {65, 65}), "needs a button"},
        {"a fader's lower half", "undo", sends(9, {10, 30}), "stayed below 64"},
        {"a bank", "gain", sends(0, {2}) + sends(32, {5}), "no MIDI control has moved"},
        {"jitter", "gain", sends(9, {40, 41, 40}), "no MIDI control has moved"}};
    for (const Lesson& lesson : lessons) {
        Stage stage("");
        stage.teach(lesson.name, lesson.events);
        stage.wait(30);
        CAPTURE(lesson.what, stage.surface.learn_result());
        CHECK(stage.learnt().empty());
        CHECK(stage.surface.learning().empty());
        CHECK(stage.surface.learn_result().find(lesson.outcome) != std::string::npos);
    }
}

TEST_CASE("a finger may rest on a fader before it moves, and buttons work meanwhile") {
    Stage stage("{note: 1, to: freeze}, {cc: 1, to: mix}");
    stage.teach("gain", sends(104, {127}, note) + sends(1, {127, 0}, note));
    CHECK(stage.now().freeze);
    CHECK(stage.feedback().empty());
    stage.wait(10);
    for (const int place : {60, 70}) stage.play(cc, 9, place);
    stage.wait();
    CHECK(stage.surface.learn_result() == "/reverb/gain has learnt MIDI cc 9 on channel 1");
}

TEST_CASE("the data of an NRPN is neither learnt nor played as a plain controller") {
    Stage stage("");
    stage.teach("mix", sends(6, {10, 20}));
    for (const MidiEvent& event : nrpn(12, 0)) stage.surface.receive(event);
    CHECK(stage.now().mix == 1);
    stage.teach("size", sends(6, {10, 20}));
    CHECK(stage.surface.learn_result().find("NRPN") != std::string::npos);

    for (const int selector : {101, 100}) stage.play(cc, selector, 127);
    stage.play(cc, 6, 0);
    CHECK(stage.now().mix == 0);
}

TEST_CASE("every kind of foot switch acts once for each press") {
    using Presses = std::vector<std::vector<int>>;
    const auto kind = GENERATE(cc, note);
    const std::string name = GENERATE("bypass", "step/preset 1");
    const Presses presses = GENERATE(Presses{{127, 0}}, Presses{{127}}, Presses{{127}, {0}});
    const bool is_held_long = GENERATE(false, true);
    CAPTURE(kind, name, presses, is_held_long);

    Stage stage("");
    stage.say("preset verse");
    if (is_held_long) {
        stage.teach(name, sends(80, {127}, kind));
        if (presses[0].size() > 1) stage.play(kind, 80, 0);
    } else {
        stage.teach(name, sends(80, presses[0], kind));
    }
    stage.wait(10);
    const std::vector<std::string> songs{"verse", "chorus", "solo"};
    for (std::size_t count = 1; count <= 6; ++count) {
        for (const int value : presses[count % presses.size()]) {
            stage.play(kind, 80, value);
            stage.wait(0.15);
        }
        stage.wait(0.5);
        if (name == "bypass") {
            CHECK(stage.now().bypass == (count % 2 == 1));
        } else {
            CHECK(stage.loaded() == songs[count % 3]);
        }
    }
}

TEST_CASE("a pedal that was held down in its lesson steps once for each press, at any polarity") {
    const auto [down, restarts] =
        GENERATE(std::pair(127, false), std::pair(127, true), std::pair(0, false));
    Stage taught("");
    taught.say("preset verse");
    taught.teach("step/preset", sends(80, {down}));
    taught.play(cc, 80, 127 - down);

    Stage restarted("");
    restarted.surface.configure({}, taught.surface.learnt());
    Stage& stage = restarts ? restarted : taught;
    stage.say("preset verse");
    for (const char* song : {"chorus", "solo", "verse", "chorus"}) {
        stage.wait(10);
        stage.play(cc, 80, down);
        stage.wait(0.15);
        stage.play(cc, 80, 127 - down);
        CHECK(stage.loaded() == song);
    }
}

TEST_CASE("a momentary switch whose lesson heard only its release steps once for each press") {
    Stage stage("");
    stage.say("preset verse");
    stage.teach("step/preset", sends(80, {0}));
    for (const char* song : {"chorus", "solo", "verse"}) {
        stage.wait();
        for (const int value : {127, 0}) stage.play(cc, 80, value);
        CHECK(stage.loaded() == song);
    }
}

TEST_CASE("a latching switch that is tried at once loses only that press") {
    int value = 127;
    Stage stage("");
    stage.say("preset verse");
    stage.teach("step/preset", sends(80, {value}));
    for (const char* song : {"verse", "chorus", "solo", "verse", "chorus"}) {
        value = 127 - value;
        stage.play(cc, 80, value);
        stage.wait();
        CHECK(stage.loaded() == song);
    }
}

TEST_CASE("a learnt control with a bank's number lets a bank select pass") {
    const int number = GENERATE(0, 32);
    Stage stage("");
    stage.teach("mix", sends(number, {10, 20}));
    for (const MidiEvent& event : sends(0, {0}) + sends(32, {0})) stage.surface.receive(event);
    // The program may come with the next block of audio.
    stage.wait(0.02);
    stage.play(program, 1);
    stage.wait();
    CHECK(stage.loaded() == "chorus");
    CHECK(stage.now().mix == 1);

    stage.play(cc, number, 0);
    stage.play(program, 2, 127, 5);
    stage.wait(0.05);
    CHECK(stage.now().mix == 0);
    // A fader that keeps moving is followed all the while.
    for (const int place : {127, 126}) stage.play(cc, number, place);
    CHECK(stage.now().mix == 1);
}

TEST_CASE("the low half of a 14-bit pair throws no value before its high half is known") {
    Stage stage("{cc14: 2, to: mix}");
    stage.play(cc, 34, 50);
    CHECK(stage.now().mix == 1);
    stage.play(cc, 2, 0);
    CHECK(stage.now().mix == 0);
}

TEST_CASE("forget says that it can't take a row out of the map") {
    Stage stage("{cc: 1, to: decay}, {note: 1, to: step/preset, value: 1}");
    for (const char* line : {"forget decay", "forget step/preset", "forget step/preset 1"}) {
        CHECK(stage.ask(line).find("configuration's map") != std::string::npos);
    }
    stage.say("forget size; forget step/preset -1");
    stage.say("learn decay; forget decay");
    stage.say("learn decay");
    stage.say("forget decay");
    CHECK(stage.surface.learning().empty());
}

TEST_CASE("a button that was learnt for a preset of any name leaves a state that can be read") {
    const std::string name = "Verse\u2028Chorus";
    Stage stage("");
    stage.say("preset Verse");
    stage.teach("preset", sends(9, {127, 0}, note));
    stage.surface.rename_preset("Verse", name);
    const State state =
        parse_state("{format: 3, reverbs: {reverb: {midi: [" + stage.learnt() + "]}}}", "state");
    CHECK(state.at("reverb").midi.at(0).value == std::vector{name});
}

TEST_CASE("next and previous preset are taught and forgotten one by one, in any spelling") {
    Stage stage("{note: 5, to: /STEP/preset, value: -1}");
    stage.say("preset verse; /reverb/learn/step/preset -1");
    CHECK(stage.surface.learning() == "/reverb/step/preset -1");
    stage.teach("step preset -1", sends(1, {127, 0}, note));
    stage.teach("step/preset", sends(2, {127, 0}, note));
    stage.teach("undo", sends(3, {127, 0}, note));
    stage.surface.rename_preset("1", "one");
    for (const int key : {2, 2, 1, 5}) stage.play(note, key);
    CHECK(stage.loaded() == "chorus");
    stage.play(note, 3);
    CHECK(stage.loaded() == "solo");

    stage.say("forget undo; forget step/preset -1");
    CHECK(stage.learnt() == R"({note: 2, channel: 1, to: "/reverb/step/preset", value: ["1"]})");
    stage.say("forget step/preset");
    CHECK(stage.learnt().empty());
    for (const char* line :
         {"learn step", "learn step/preset 0", "learn step/preset far", "learn step/clear"}) {
        CHECK(!stage.ask(line).empty());
    }
    CHECK(stage.ask("learn/step/preset 0", Dialect::osc).empty());
    CHECK(stage.surface.learning().empty());
}

TEST_CASE("a learnt control displaces others, until it is forgotten") {
    Stage stage("{cc: 1, to: decay}, {cc: 2, to: /drums/mix}");
    stage.teach("mix", sends(1, {5}));
    stage.say("drums/learn mix");
    stage.play(cc, 1, 5);
    stage.wait(2);
    CHECK(stage.learnt().empty());
    stage.play(cc, 1, 0);
    stage.play(cc, 2, 64);
    CHECK(stage.now() == Settings{});
    CHECK(stage.now(1).mix == 0);

    stage.say("drums/learn mix; drums/forget mix");
    CHECK(stage.surface.learning().empty());
    CHECK(!stage.learnt("drums").empty());
    stage.say("drums/forget mix");
    stage.play(cc, 1, 127);
    CHECK(stage.now().decay_seconds == 100);
    CHECK(stage.now(1).mix == 0);
}

TEST_CASE("the panic button and a pedal's release work while another control is awaited") {
    Stage stage("{note: 63, to: /panic}, {cc: 64, to: bypass, mode: hold}");
    stage.play(cc, 64);
    stage.teach("clear", sends(63, {127, 0}, note));
    CHECK(stage.now(1).mute);
    stage.play(cc, 64, 0);
    stage.wait(2);
    CHECK(stage.surface.learning() == "/reverb/clear");
    CHECK(!stage.now().bypass);
}

TEST_CASE("a lesson whose reverb a reload has taken away learns nothing") {
    Stage stage("");
    stage.say("drums/learn mix");
    stage.controller.replace({{.name = "reverb"}});
    stage.play(cc, 1, 5);
    stage.wait(2);
    CHECK(stage.surface.learn_result().starts_with("/drums/mix has learnt nothing"));
}

TEST_CASE("a learnt button follows its preset to a new name") {
    Stage stage("");
    stage.say("preset Verse");
    stage.teach("preset", sends(9, {127, 0}, note));
    CHECK(stage.surface.take_learnt_change());
    stage.surface.rename_preset("VERSE", "Intro");
    CHECK(stage.surface.take_learnt_change());
    stage.play(note, 9);
    CHECK(stage.loaded() == "Intro");
}

}  // namespace ffdn::test
