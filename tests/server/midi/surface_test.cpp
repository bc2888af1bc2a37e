#include "server/midi/surface.hpp"

#include <cmath>

#include "tests/server/midi/stage.hpp"

namespace ffdn::test {
namespace {

using enum MidiEvent::Kind;

bool near(double value, double wanted, double margin = 1e-3) {
    return std::abs(value - wanted) <= margin;
}

}  // namespace

TEST_CASE("a MIDI fader follows the taper, within its range and on its channel") {
    Stage stage(
        "{cc: 1, to: decay}, {cc: 7, channel: 2, to: /drums/gain, range: [0, -24]},"
        "{cc: 8, to: decay_band_2, range: [0.5, 2]}, {cc: 9, to: norm/mix}");
    stage.play(cc, 1, 0, 5);
    CHECK(stage.now().decay_seconds == 0.1);
    stage.play(cc, 1, 64);
    CHECK(near(stage.now().decay_seconds, 0.1 * std::pow(1000, 64.0 / 127), 0.01));
    stage.play(cc, 7, 127, 1);
    CHECK(stage.now(1).gain_db == 0);
    stage.play(cc, 7, 127, 2);
    CHECK(stage.now(1).gain_db == -24);
    stage.play(cc, 8, 127);
    CHECK(stage.now().decay_bands[1] == 2);
    CHECK(stage.now().decay_bands[0] == 1);
    stage.play(cc, 9, 32);
    CHECK(near(stage.now().mix, 32.0 / 127));
}

TEST_CASE("a MIDI control's travel spans a limit, from the reload that brings it") {
    Stage stage(
        "{cc: 1, to: gain}, {cc: 2, to: predelay, range: [100, 0]}, {cc: 3, to: mix},"
        "{note: 60, to: bypass}, {cc: 4, to: size, mode: relative}");
    stage.play(cc, 1, 127);
    stage.feedback();
    std::vector<ReverbState> reverbs = stage.controller.reverbs();
    reverbs[0].limits = parse_configuration(
                            "reverbs: {a: {limits: {gain: [-40, -12], predelay: [0, 30], mix: 1, "
                            "bypass: off, size: 40}}}",
                            "")
                            .reverbs[0]
                            .limits;
    stage.controller.replace(reverbs);
    CHECK(stage.now().gain_db == -12);
    CHECK(stage.feedback() == Sent{{cc, 1, 2, 64}});
    CHECK(stage.ask("bindings").find("|-40 dB|-12 dB|") != std::string::npos);
    stage.wait();

    stage.play(cc, 1, 64);
    CHECK(near(stage.now().gain_db, -40 + 28 * 64.0 / 127));
    stage.play(cc, 2, 0);
    CHECK(stage.now().predelay_ms == 30);
    const Settings before = stage.now();
    stage.play(cc, 3, 0);
    stage.play(note, 60);
    stage.play(cc, 4, 3);
    CHECK(stage.now() == before);
}

TEST_CASE("a fader in pickup mode acts once it has reached the value, until that is moved") {
    Stage stage("{cc: 1, to: mix, mode: pickup}");
    stage.say("mix 0.5");
    for (const int value : {10, 40}) stage.play(cc, 1, value);
    CHECK(stage.now().mix == 0.5);
    stage.play(cc, 1, 80);
    CHECK(near(stage.now().mix, 80.0 / 127));
    stage.play(cc, 1, 127);
    CHECK(stage.now().mix == 1);
    stage.say("mix 0");
    stage.play(cc, 1, 100);
    CHECK(stage.now().mix == 0);
    for (const int value : {0, 20}) stage.play(cc, 1, value);
    CHECK(near(stage.now().mix, 20.0 / 127));
}

TEST_CASE("an encoder takes each of the four encodings") {
    const auto [encoding, three_up, one_down] =
        GENERATE(std::tuple("twos_complement", 3, 127), std::tuple("offset", 67, 63),
                 std::tuple("sign_down", 3, 65), std::tuple("sign_up", 67, 1));
    Stage stage(std::string("{cc: 1, to: mix, mode: relative, encoding: ") + encoding + "}");
    stage.say("mix 0.5");
    stage.play(cc, 1, three_up);
    CHECK(near(stage.now().mix, 0.53));
    stage.play(cc, 1, one_down);
    CHECK(near(stage.now().mix, 0.52));
    for (int click = 0; click < 30; ++click) stage.play(cc, 1, three_up);
    CHECK(stage.now().mix == 1);
}

TEST_CASE("each click of an encoder moves a whole number or a preset") {
    Stage stage("{cc: 1, to: lines, mode: relative}, {cc: 2, to: preset, mode: relative}");
    stage.say("preset verse; lines 8");
    stage.play(cc, 1, 127);
    CHECK(stage.now().lines == 4);
    stage.play(cc, 2, 127);
    CHECK(stage.loaded() == "solo");
}

TEST_CASE("a 14-bit pair never waits for its low part") {
    Stage stage("{cc14: 2, to: mix}");
    stage.play(cc, 2, 127);
    CHECK(stage.now().mix == 1);
    stage.play(cc, 2, 32);
    stage.play(cc, 34, 64);
    CHECK(near(stage.now().mix, (32 * 128 + 64) / 16383.0, 1e-4));
    stage.play(cc, 34, 127);
    CHECK(near(stage.now().mix, (32 * 128 + 127) / 16383.0, 1e-4));
    stage.play(cc, 2, 33);
    CHECK(near(stage.now().mix, 33 * 128 / 16383.0, 1e-4));
    stage.say("mix 0.75");
    CHECK(stage.feedback() == Sent{{cc, 1, 2, 95}, {cc, 1, 34, 127}});
}

TEST_CASE("MIDI buttons toggle, hold and fire once for each press") {
    Stage stage(
        "{note: 60, to: freeze}, {cc: 64, to: mute, mode: hold}, {cc: 65, to: clear},"
        "{note: 61, to: decay, value: 500 ms}, {note: 62, to: step/preset, value: -1}");
    for (const int velocity : {1, 0}) stage.play(note, 60, velocity);
    CHECK(stage.now().freeze);
    stage.play(note, 60, 90);
    CHECK(!stage.now().freeze);
    stage.play(cc, 64, 127);
    CHECK(stage.now().mute);
    stage.play(cc, 64, 0);
    CHECK(!stage.now().mute);
    for (const int value : {60, 70, 80, 0, 127, 127}) stage.play(cc, 65, value);
    CHECK(stage.triggers == 3);
    stage.play(note, 61);
    CHECK(stage.now().decay_seconds == 0.5);
    for (const int velocity : {127, 0}) stage.play(note, 62, velocity);
    CHECK(stage.loaded() == "solo");
}

TEST_CASE("a program that no row names loads its place in the set list") {
    Stage stage("{program: 0, to: preset, value: plate}, {cc: 1, to: preset}", "channel: 2");
    stage.play(program, 0, 127, 2);
    CHECK(stage.loaded() == "plate");
    stage.play(program, 1, 127, 2);
    stage.play(program, 3, 127, 2);
    stage.play(program, 2, 127, 1);
    CHECK(stage.loaded() == "chorus");
    stage.say("decay 9");
    stage.play(cc, 1, 60, 2);
    CHECK(stage.now().decay_seconds == 9);
    stage.play(cc, 1, 120, 2);
    CHECK(stage.loaded() == "solo");
}

TEST_CASE("MIDI feedback follows each change but a fader's own") {
    Stage stage("{cc: 1, to: mix}, {cc: 1, to: width}, {note: 2, to: preset, value: Solo}");
    CHECK(stage.feedback() == Sent{{cc, 1, 1, 127}, {note, 1, 2, 0}});
    CHECK(stage.feedback().empty());
    stage.play(cc, 1, 30, 4);
    CHECK(stage.feedback().empty());
    stage.say("mix 0.5; preset solo");
    stage.surface.send_feedback([](const MidiEvent&) { return false; }, 0.1);
    CHECK(stage.feedback() == Sent{{cc, 4, 1, 64}, {note, 1, 2, 127}});
    stage.surface.forget_shown();
    CHECK(stage.feedback().size() == 2);
}

TEST_CASE("MIDI feedback that comes back changes nothing") {
    Stage stage(
        "{cc: 1, to: decay}, {cc: 2, to: mix, mode: relative}, {note: 3, to: freeze},"
        "{cc14: 4, to: size}, {cc: 64, to: mute, mode: hold}");
    Sent wire;
    for (const char* line : {"decay 2.5; mix 0.1; freeze on", "decay 7.77; size 12.345"}) {
        stage.say(line);
        for (const MidiEvent& event : stage.feedback()) wire.push_back(event);
    }
    const Settings before = stage.now();
    for (const MidiEvent& event : wire) stage.surface.receive(event);
    CHECK(stage.now() == before);
    CHECK(stage.feedback().empty());

    stage.surface.forget_shown();
    stage.feedback();
    for (const int value : {127, 0}) stage.play(cc, 64, value);
    CHECK(!stage.now().mute);
    stage.wait();
    stage.play(cc, 1, 80);
    CHECK(stage.now().decay_seconds == 7.77);
    stage.play(note, 3, 127);
    CHECK(!stage.now().freeze);
}

TEST_CASE("with feedback off nothing is sent, and all is once it is on again") {
    const std::string rows = "{cc: 1, to: mix}, {note: 2, to: freeze}";
    Stage stage(rows);
    CHECK(stage.feedback().size() == 2);
    stage.configure(rows, "feedback: off");
    stage.say("freeze on");
    CHECK(stage.feedback().empty());
    stage.configure(rows);
    CHECK(stage.feedback().size() == 2);
}

TEST_CASE("no click of an encoder is lost to the echo guard, with or without MIDI thru") {
    const bool has_thru = GENERATE(false, true);
    const auto [encoding, up, down] =
        GENERATE(std::tuple("twos_complement", 1, 127), std::tuple("offset", 65, 63),
                 std::tuple("sign_down", 1, 65), std::tuple("sign_up", 65, 1));
    Stage stage(std::string("{cc: 1, to: mix, mode: relative, encoding: ") + encoding + "}");
    const auto pass = [&](double seconds) {
        for (const MidiEvent& event : stage.feedback()) {
            if (has_thru) stage.surface.receive(event);
        }
        stage.wait(seconds);
    };
    pass(1);
    stage.say("mix 0");
    pass(0.04);
    for (int click = 1; click <= 200; ++click) {
        stage.play(cc, 1, click <= 100 ? up : down);
        pass(0.04);
        REQUIRE(near(stage.now().mix, std::min(click, 200 - click) / 100.0));
    }
}

TEST_CASE("a button is lit again after its release, and a quick second press still counts") {
    Stage stage("{cc: 70, to: bypass, mode: toggle}, {note: 1, to: preset, value: hall}");
    stage.feedback();
    stage.wait();
    for (const int velocity : {127, 0}) stage.play(note, 1, velocity);
    CHECK(stage.feedback() == Sent{{note, 1, 1, 127}});

    stage.play(cc, 70, 127);
    CHECK(stage.feedback() == Sent{{cc, 1, 70, 127}});
    stage.wait();
    stage.play(cc, 70, 0);
    CHECK(stage.feedback() == Sent{{cc, 1, 70, 127}});
    CHECK(stage.feedback().empty());
    stage.play(cc, 70, 127);
    CHECK(!stage.now().bypass);
}

TEST_CASE("a pedal that is down is released when its device or its row goes") {
    Stage stage("{cc: 64, to: freeze, mode: hold}, {cc: 65, to: mute, mode: toggle}");
    for (const int pedal : {64, 65}) stage.play(cc, pedal);
    REQUIRE(stage.now().freeze);
    SECTION("the device") { stage.surface.release_pedals(); }
    SECTION("the row") {
        stage.configure("");
        stage.wait();
    }
    CHECK(!stage.now().freeze);
    CHECK(stage.now().mute);
}

TEST_CASE("without a set list, a program loads that place among the presets") {
    Stage stage("");
    stage.controller.replace({{.name = "reverb"}});
    for (const int number : {1, 2}) stage.play(program, number);
    CHECK(stage.loaded() == "room");
}

TEST_CASE(
    "a step goes on from a program's or a fader's place, in a set list that repeats a preset") {
    Stage stage("");
    auto reverbs = stage.controller.reverbs();
    reverbs[0].setlist = {"verse", "chorus", "verse", "solo"};
    stage.controller.replace(reverbs);
    SECTION("a program") { stage.play(program, 2); }
    SECTION("a fader") {
        stage.configure("{cc: 1, to: preset}");
        for (const int place : {0, 85}) stage.play(cc, 1, place);
    }
    stage.say("step preset");
    CHECK(stage.loaded() == "solo");
}

}  // namespace ffdn::test
