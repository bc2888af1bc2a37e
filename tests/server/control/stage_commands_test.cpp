#include <cmath>

#include "core/parameters/values.hpp"
#include "tests/server/control/fake_host.hpp"
#include "tests/support/catch.hpp"

using namespace ffdn;
using namespace ffdn::test;

namespace {

void let_time_pass(Desk& desk, double seconds) {
    desk.host.clock += std::lround(seconds * 48000);
    desk.controller.advance_fades();
}

bool refuses(Desk& desk, const std::string& line, const std::string& code) {
    const auto before = desk.controller.reverbs();
    return desk.text(line).starts_with("ERR " + code) && desk.controller.reverbs() == before;
}

}  // namespace

TEST_CASE("every continuous parameter fades evenly along its taper, and ends on its value") {
    for (const Parameter& parameter : parameters()) {
        if (parameter.kind != Kind::real || !parameter.is_stored()) continue;
        const std::string name(parameter.name);
        CAPTURE(name);
        Desk desk;
        const double start = from_norm(parameter, 0.9);
        const double end = from_norm(parameter, 0.123);
        desk.run({{name, {start}}});
        REQUIRE(desk.run({{"/fade/" + name, {end, 2.0}}}) == "OK\n");
        for (int tenth = 0; tenth < 10; ++tenth) {
            const double now = std::get<double>(get_value(parameter, desk.settings()));
            CHECK(std::abs(to_norm(parameter, now) - std::lerp(0.9, 0.123, tenth / 10.0)) < 1e-6);
            let_time_pass(desk, 0.2);
        }
        CHECK(get_value(parameter, desk.settings()) == Value(end));
        CHECK(desk.host.requests.back() == desk.settings());
        CHECK_FALSE(desk.controller.is_fading());
    }
}

TEST_CASE("a fade is written in any of the usual ways") {
    const std::string line =
        GENERATE("fade decay 8 3s", "fade/decay 8 3", "/voice/fade/decay 8s 3000ms",
                 "voice/fade DECAY 8 s 3 s", "/Fade/Decay/ 8 3000 ms");
    Desk desk;
    CHECK(desk.text(line) == "OK\n");
    let_time_pass(desk, 2.9);
    CHECK(desk.settings().decay_seconds < 8);
    desk.host.clock += 4800;
    CHECK(desk.text("decay") == "/voice/decay 8\nOK\n");
}

TEST_CASE("a set or another fade takes over, and other fades go on") {
    Desk desk;
    desk.text(
        "fade gain -40 4; fade mix 0 4; fade level_band_2 -8 4; fade level_band_3 8 4; fade "
        "density 1 4");
    CHECK(desk.controller.reverbs()[0].sound().settings.gain_db == -40);
    let_time_pass(desk, 1);
    desk.text("mix 0.9; fade gain 0 2; level_band_2 1; spread 200");
    CHECK(desk.settings().gain_db == -10);
    let_time_pass(desk, 1);
    CHECK(desk.settings().gain_db == -5);
    let_time_pass(desk, 9);
    CHECK(desk.settings().mix == 0.9);
    CHECK(desk.settings().spread_ms == 200);
    CHECK(desk.settings().level_bands_db == Bands{0, 1, 8});
}

TEST_CASE("queries follow a preset's fade, and a preset that loads ends it") {
    Desk desk;
    desk.text("spillover on; lines 8; decay 1; fade preset cave 2");
    CHECK(desk.host.last_arrival == Arrival{true, 2, true});
    CHECK(desk.settings().lines == 16);
    let_time_pass(desk, 1);
    CHECK(std::abs(desk.settings().decay_seconds - 3) < 1e-6);
    CHECK(desk.text("status/edited") == "/status/voice/edited 1\nOK\n");
    let_time_pass(desk, 1);
    CHECK(desk.text("status/edited") == "/status/voice/edited 0\nOK\n");

    desk.text("fade decay 1 5; fade gain -6 5");
    let_time_pass(desk, 1);
    desk.text("preset cave");
    CHECK(desk.host.last_arrival == Arrival{.is_preset = true});
    let_time_pass(desk, 5);
    CHECK(desk.settings().decay_seconds == 9);
    CHECK(desk.settings().gain_db == -6);
}

TEST_CASE("the engine crossfades to the end of what moves a delay, and glides the rest") {
    Desk desk;
    const std::vector<Settings>& requests = desk.host.requests;
    desk.text("fade decay 10 4; fade size 10 2");
    CHECK(desk.host.last_arrival == Arrival{false, 2, true});
    let_time_pass(desk, 1);
    CHECK(desk.host.last_arrival == Arrival{.keeps_fading = true});
    CHECK(std::abs(desk.settings().size_metres - 20) < 1e-6);
    CHECK(requests.back().size_metres == 10);
    CHECK(requests.back().decay_seconds == Approx(desk.settings().decay_seconds).epsilon(0.01));

    SECTION("to its end") { let_time_pass(desk, 1); }
    SECTION("or until a set takes over") { desk.text("size 10"); }
    SECTION("or in two parts, so that a quicker fade arrives in its own time") {
        desk.text("fade predelay 100 0.5");
        CHECK(desk.host.last_arrival == Arrival{false, 0.5, true});
        CHECK(requests.back().predelay_ms == 100);
        CHECK(requests.back().size_metres == Approx(std::sqrt(200)));
        let_time_pass(desk, 0.5);
        CHECK(desk.host.last_arrival == Arrival{false, 0.5, true});
        let_time_pass(desk, 0.5);
    }
    CHECK_FALSE(desk.host.last_arrival.keeps_fading);
    CHECK(requests.back().size_metres == 10);
}

TEST_CASE("in a bundle, an edit ahead of a preset reaches the engine ahead of it") {
    Desk desk;
    const std::vector<Message> bundle{{"/voice/decay", {20}},
                                      {"/voice/spillover", {1}},
                                      {"/voice/preset", {std::string("cave")}}};
    desk.controller.execute(bundle, Dialect::osc, [](const Reply&) {});
    REQUIRE(desk.host.requests.size() == 2);
    CHECK(desk.host.requests[0].decay_seconds == 20);
    CHECK(desk.host.requests[0].spillover);
    CHECK(desk.host.requests[1].decay_seconds == 9);
}

TEST_CASE("a bad stage command changes nothing") {
    Desk desk;
    for (const char* line : {"fade", "fade decay", "fade decay 3", "fade lines 8 1",
                             "fade mute 1 1", "fade decay 3 soon", "fade clear 1 1", "toggle decay",
                             "toggle preset", "step decay_bands", "step clear", "step decay far",
                             "learn save", "presets hall", "presets rename cave"}) {
        CAPTURE(line);
        CHECK(refuses(desk, line, "type"));
    }
    CHECK(refuses(desk, "fade decay 900 1", "range"));
    CHECK(refuses(desk, "fade decay 3 3601", "range"));
    CHECK(refuses(desk, "fade decay 3 -1", "range"));
    CHECK(refuses(desk, "fade preset nowhere 1", "unknown"));
    CHECK(refuses(desk, "undo", "failed"));
    CHECK(refuses(desk, "early_type recorded", "failed"));
    CHECK(desk.text("fade decy 3 1") == "ERR unknown no parameter 'decy'; did you mean 'decay'?\n");
}

TEST_CASE("toggle flips on a press and not on the release") {
    Desk desk;
    desk.run({{"/drums/toggle/freeze", {1.0F}}});
    desk.run({{"/drums/toggle/freeze", {0.0F}}});
    CHECK(desk.settings(1).freeze);
    desk.text("drums/toggle freeze; toggle mute");
    CHECK_FALSE(desk.settings(1).freeze);
    CHECK(desk.settings().mute);
    CHECK(desk.controller.reverbs()[0].mute_is_chosen);
}

TEST_CASE("step stops at a taper's ends, and wraps round the choices that can play") {
    Desk desk;
    desk.text(
        "mix 0.5; step mix; step mix 9; step mix 0; step stages; step lines -1; step width_band_1 "
        "-25");
    CHECK(desk.settings().mix == 0.6);
    CHECK(desk.settings().stages == 4);
    CHECK(desk.settings().lines == 8);
    CHECK(desk.settings().width_bands[0] == 0.75);
    desk.text("step mix 500; step decay -1e30; step ffm 2; step unitary -1; step early_type");
    CHECK(desk.settings().mix == 1);
    CHECK(desk.settings().decay_seconds == 0.1);
    CHECK(desk.settings().ffm == MatrixType::scalar);
    CHECK(desk.settings().unitary == Unitary::random);
    CHECK(desk.settings().early_type == EarlyType::model);
}

TEST_CASE("undo goes back over a run of edits or a preset, and again returns") {
    Desk desk;
    desk.text("decay 3; size 9; preset cave; gain -3");
    desk.text("undo");
    CHECK(desk.settings() == Settings{.size_metres = 9, .decay_seconds = 3, .gain_db = -3});
    CHECK(desk.controller.reverbs()[0].preset == "hall");
    desk.text("undo");
    CHECK(desk.text("preset; status/edited") == "/voice/preset cave\n/status/voice/edited 0\nOK\n");

    desk.text("decay 4; size 5; step decay 3; mute on; undo");
    CHECK(desk.settings() == Settings{.decay_seconds = 9, .gain_db = -3, .mute = true});
    desk.text("undo");
    CHECK(desk.settings().size_metres == 5);
}

TEST_CASE("panic silences every reverb, by any of its addresses but by no pattern") {
    Desk desk;
    desk.text("freeze on; drums/fade gain 12 10");
    desk.run({{"/pan*", {1}}});
    desk.run({{"/panic", {0}}});
    CHECK(desk.host.triggers.empty());

    desk.text(GENERATE("panic", "drums/panic"));
    CHECK(desk.settings(0) == Settings{.mute = true});
    CHECK(desk.settings(1) == Settings{.mute = true});
    CHECK(desk.host.triggers == std::vector{Trigger::clear, Trigger::clear});
    CHECK_FALSE(desk.controller.is_fading());
}

TEST_CASE("panic completes a preset's fade, and stops any other where it is") {
    Desk loaded;
    loaded.text("preset cave; panic");
    Desk desk;
    desk.text("fade preset cave 4; drums/fade size 10 4");
    let_time_pass(desk, 2);
    desk.text("panic");
    CHECK(desk.settings(0) == loaded.settings(0));
    CHECK(desk.settings(1).size_metres == Approx(20));
    CHECK_FALSE(desk.controller.is_fading());
}

TEST_CASE("a save takes a preset's fade at its end, with edits, and any other where it is") {
    Desk desk;
    desk.text("fade preset cave 4; drums/fade size 10 4");
    let_time_pass(desk, 2);
    desk.text("width 0.5; save mine");
    CHECK(desk.host.saved == Settings{.decay_seconds = 9, .width = 0.5});
    desk.text("drums/save other");
    CHECK(desk.host.saved.size_metres == Approx(20));
}

TEST_CASE("undo comes back to where a fade had got to, and not to its end") {
    Desk desk;
    desk.text("fade size 10 4");
    let_time_pass(desk, 2);
    desk.text("save mine");  // This ends the run of edits that the fade began.
    desk.host.on_saved({});
    desk.text(GENERATE("preset cave", "fade preset cave 4", "width 0.5"));
    desk.text("undo");
    CHECK(desk.settings().size_metres == Approx(20));
    CHECK_FALSE(desk.controller.is_fading());
}

TEST_CASE("a command whose target has a slash says so, and doesn't suggest the same name") {
    Desk desk;
    const std::string command = GENERATE("fade", "step", "toggle", "learn");
    CHECK(desk.text(command + " norm/size 1 4") ==
          "ERR unknown " + command + " takes a name with no slash, not 'norm/size'\n");
}

TEST_CASE("a gate fades from off and to off by way of the longest") {
    Desk desk;
    desk.text("fade gate 250 10");
    let_time_pass(desk, 1);
    CHECK(desk.settings().gate_ms > 1500);
    let_time_pass(desk, 9);
    CHECK(desk.settings().gate_ms == 250);
    desk.text("fade gate 0 10");
    let_time_pass(desk, 9);
    CHECK(desk.settings().gate_ms > 1500);
    let_time_pass(desk, 1);
    CHECK(desk.settings().gate_ms == 0);
}

TEST_CASE("sixteen reverbs can still be reached by one pattern") {
    FakeHost host;
    std::vector<ReverbState> reverbs(most_reverbs);
    for (std::size_t k = 0; k < reverbs.size(); ++k) reverbs[k].name = "r" + std::to_string(k);
    Controller controller(host, reverbs);
    for (const char* pattern : {"//*", "//crossover_high", "/*/*"}) {
        CAPTURE(pattern);
        controller.execute({pattern},
                           [](const Reply& reply) { CHECK(reply.data.size() >= most_reverbs); });
    }
}
