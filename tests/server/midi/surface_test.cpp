#include "server/midi/surface.hpp"

#include <cmath>

#include "protocol/text.hpp"
#include "server/control/controller.hpp"
#include "server/settings/configuration.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/idle_host.hpp"

namespace ffdn::test {
namespace {

using Sent = std::vector<MidiEvent>;
using enum MidiEvent::Kind;

struct Stage final : IdleHost {
    explicit Stage(const std::string& rows, const std::string& keys = "") {
        std::vector<ReverbState> reverbs{{.name = "reverb"}, {.name = "drums"}};
        reverbs[0].setlist = {"verse", "chorus", "solo"};
        controller.replace(reverbs);
        const Configuration read =
            parse_configuration("midi: {map: [" + rows + "], " + keys + "}", "");
        surface.configure(read.midi.value_or(MidiConfiguration{}), {});
    }

    void trigger(std::size_t, Trigger) override { ++triggers; }

    void play(MidiEvent::Kind kind, int number, int value = 127, int channel = 1) {
        surface.receive({kind, static_cast<std::uint8_t>(channel),
                         static_cast<std::uint8_t>(number), static_cast<std::uint8_t>(value)});
    }
    void say(std::string_view line) {
        controller.execute(parse_commands(line), Dialect::text,
                           [](const Reply& reply) { REQUIRE(!reply.refusal); });
    }
    Sent feedback() {
        Sent sent;
        surface.send_feedback([&](const MidiEvent& event) { return sent.push_back(event), true; },
                              0.1);
        return sent;
    }
    void wait(double seconds = 1) {
        surface.advance(0);
        surface.advance(seconds);
    }
    [[nodiscard]] const Settings& now(std::size_t reverb = 0) const {
        return controller.reverbs()[reverb].settings;
    }
    [[nodiscard]] const std::string& loaded() const { return controller.reverbs()[0].preset; }
    [[nodiscard]] std::string learnt(const std::string& reverb = "reverb") const {
        std::string rows;
        for (const MidiBinding& row : surface.learnt().at(reverb)) rows += midi_row_text(row);
        return rows;
    }

    int triggers = 0;
    Controller controller{*this, std::vector<ReverbState>(1)};
    MidiSurface surface{controller};
};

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

TEST_CASE("learning tells what kind of control has moved") {
    struct Lesson {
        std::string address;
        Sent events;
        std::string row;
    };
    const std::vector<Lesson> lessons{
        {"/reverb/size",
         {{cc, 1, 123, 0}, {note, 1, 5, 0}, {cc, 3, 9, 1}, {cc, 3, 10, 1}},
         R"({cc: 9, channel: 3, to: "/reverb/size"})"},
        {"/reverb/size",
         {{cc, 1, 34, 1}, {cc, 1, 2, 1}},
         R"({cc14: 2, channel: 1, to: "/reverb/size"})"},
        {"/reverb/mute",
         {{cc, 1, 9, 127}},
         R"({cc: 9, channel: 1, to: "/reverb/mute", mode: toggle})"},
        {"/reverb/panic", {{note, 1, 9, 1}}, R"({note: 9, channel: 1, to: "/reverb/panic"})"},
        {"/reverb/preset",
         {{cc, 1, 0, 0}, {cc, 1, 32, 0}, {program, 1, 2, 127}},
         R"({program: 2, channel: 1, to: "/reverb/preset", value: ["hall"]})"}};
    for (const Lesson& lesson : lessons) {
        Stage stage("");
        const auto before = stage.controller.reverbs();
        stage.surface.learn(lesson.address);
        stage.wait(29);
        for (const MidiEvent& event : lesson.events) stage.surface.receive(event);
        stage.wait(0.05);
        CHECK(stage.learnt() == lesson.row);
        CHECK(stage.surface.learning().empty());
        CHECK(stage.surface.take_learnt_change());
        CHECK(stage.controller.reverbs() == before);
    }
}

TEST_CASE("a learnt control displaces others, until it is forgotten") {
    Stage stage("{cc: 1, to: decay}, {cc: 2, to: /drums/mix}");
    const auto teach = [&](const std::string& address, int number) {
        stage.surface.learn(address);
        stage.play(cc, number, 5);
        stage.wait();
    };
    teach("/reverb/mix", 1);
    teach("/drums/mix", 1);
    CHECK(stage.learnt().empty());
    stage.play(cc, 1, 0);
    stage.play(cc, 2, 64);
    CHECK(stage.now() == Settings{});
    CHECK(stage.now(1).mix == 0);

    stage.surface.learn("/drums/mix");
    stage.surface.forget("/drums/mix");
    CHECK(stage.surface.learning().empty());
    CHECK(!stage.learnt("drums").empty());
    stage.surface.forget("/drums/mix");
    stage.play(cc, 1, 127);
    CHECK(stage.now().decay_seconds == 100);
    CHECK(stage.now(1).mix == 0);

    stage.surface.learn("/drums/mix");
    stage.wait(31);
    CHECK(stage.surface.learning().empty());
}

TEST_CASE("the panic button works while another control is awaited") {
    Stage stage("{note: 63, to: /panic}, {note: 2, to: fade/mix, value: [0.5, 0]}");
    stage.play(note, 2);
    CHECK(stage.now().mix == 0.5);
    stage.surface.learn("/reverb/width");
    stage.play(note, 63);
    stage.wait();
    CHECK(stage.now(1).mute);
    CHECK(stage.surface.learning() == "/reverb/width");
}

TEST_CASE("a learnt button follows its preset to a new name") {
    Stage stage("");
    stage.say("preset Verse");
    stage.surface.learn("/reverb/preset");
    stage.play(note, 9);
    stage.wait();
    CHECK(stage.surface.take_learnt_change());
    stage.surface.rename_preset("VERSE", "Intro");
    CHECK(stage.surface.take_learnt_change());
    stage.play(note, 9);
    CHECK(stage.loaded() == "Intro");
}

TEST_CASE("a step goes on from a program's place, in a set list that repeats a preset") {
    Stage stage("");
    auto reverbs = stage.controller.reverbs();
    reverbs[0].setlist = {"verse", "chorus", "verse", "solo"};
    stage.controller.replace(reverbs);
    stage.play(program, 2);
    stage.say("step preset");
    CHECK(stage.loaded() == "solo");
}

}  // namespace ffdn::test
