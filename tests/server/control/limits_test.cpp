#include <cmath>
#include <random>

#include "core/parameters/text.hpp"
#include "core/parameters/values.hpp"
#include "server/settings/configuration.hpp"
#include "tests/server/control/fake_host.hpp"
#include "tests/support/catch.hpp"

using namespace ffdn;
using namespace ffdn::test;

namespace {

/// As a reload does, to both reverbs.
void set_limits(Desk& desk, const std::string& keys) {
    const Configuration read = parse_configuration("reverbs: {a: {limits: {" + keys + "}}}", "");
    std::vector<ReverbState> reverbs = desk.controller.reverbs();
    for (ReverbState& reverb : reverbs) {
        const ReverbState old = reverb;
        reverb.limits = read.reverbs.front().limits;
        reverb.settings =
            reverb.within_limits(std::exchange(reverb.fades, {}).at_end(old.settings));
        reverb.take_fades(old);
    }
    desk.host.requests.clear();
    desk.controller.replace(reverbs);
}

double density_of(const Desk& desk) {
    return std::get<double>(get_value(parameter_named("density"), desk.settings(), desk.host.rate));
}

std::string random_limits(std::mt19937& random) {
    std::uniform_real_distribution<> chance;
    std::string keys;
    for (const Parameter& parameter : parameters()) {
        if (chance(random) < 0.5 || parameter.name == "mute") continue;
        Parameter single = parameter;
        if (single.kind == Kind::bands) single.kind = Kind::real;
        const double top = single.kind == Kind::choice ? single.maximum - 1 : 1;
        const double one = from_norm(single, top * chance(random));
        const double other = chance(random) < 0.3 ? one : from_norm(single, top * chance(random));
        const bool has_off = parameter.off_at == parameter.minimum && chance(random) < 0.5;
        keys += std::string(parameter.name) + ": [" +
                format_number(has_off ? parameter.minimum : std::min(one, other)) + ", " +
                format_number(std::max(one, other)) + "], ";
    }
    return keys;
}

}  // namespace

TEST_CASE("no message takes any parameter past a limit, as told, as saved or as played") {
    std::mt19937 random(GENERATE(1, 2, 3));
    std::uniform_real_distribution<> chance;
    Desk desk;
    int shows = 0;
    while (shows < 25) {
        const std::string keys = random_limits(random);
        CAPTURE(keys);
        try {
            set_limits(desk, keys);
        } catch (const FileError& error) {
            REQUIRE(std::string(error.what()).find("density can't be") != std::string::npos);
            continue;
        }
        ++shows;
        for (int count = 0; count < 100; ++count) {
            // The matrix's parameters hold each other by way of density, so they get more turns.
            const std::size_t among = count % 2 == 0 ? 8 : parameters().size();
            const Parameter& parameter = parameters()[random() % among];
            std::string name(parameter.name);
            if (parameter.kind == Kind::bands) name.replace(name.size() - 1, 1, "_3");
            const double value = std::lerp(parameter.minimum, parameter.maximum, chance(random));
            const std::vector<Message> messages{{"/*/" + name, {value}},
                                                {"/norm/" + name, {chance(random)}},
                                                {"/step/" + name, {200 * chance(random) - 100}},
                                                {"/fade/" + name, {value, 2.0}},
                                                {"/fade/" + name, {parameter.minimum, 2.0}},
                                                {"/fade/preset", {std::string("cave"), 1.0}},
                                                {"/preset", {std::string("cave")}},
                                                {"/undo"},
                                                {"/panic"}};
            const Message& message = messages[random() % messages.size()];
            CAPTURE(count, message.address, value);
            desk.run({message}, random() % 4 == 0 ? Dialect::text : Dialect::osc);
            pass_seconds(desk, 0.3 * chance(random));

            const ReverbState& reverb = desk.controller.reverbs().front();
            std::vector<Settings> all = std::exchange(desk.host.requests, {});
            // The dry sound that `keep_dry` lets through a panic goes by way of `bypass`.
            for (Settings& played : all) {
                if (played.keep_dry && played.bypass) played.bypass = reverb.settings.bypass;
            }
            all.insert(all.end(), {reverb.settings, reverb.sound().settings});
            for (const Settings& settings : all) {
                const Parameter* passed = reverb.limits.first_passed(settings, 48000);
                REQUIRE((passed == nullptr ? "" : std::string(passed->name)).empty());
            }
        }
    }
}

TEST_CASE("a fade that a reload narrows goes on from where it is, to the limit") {
    Desk desk;
    desk.text("gain -60; fade gain 0 10");
    pass_seconds(desk, 5);
    set_limits(desk, "gain: [-60, -20]");
    CHECK(desk.settings().gain_db == -30);
    pass_seconds(desk, 2.5);
    CHECK(desk.settings().gain_db == -25);
    pass_seconds(desk, 2.5);
    CHECK(desk.settings().gain_db == -20);
    CHECK_FALSE(desk.controller.is_fading());
}

TEST_CASE("a new limit reaches the sound that is fading out") {
    Desk desk;
    desk.text("decay 50; size 10; fade preset cave 10");
    pass_seconds(desk, 1);
    set_limits(desk, "decay: [0.1, 20]");
    desk.text("gain -1");
    CHECK(desk.host.last_arrival.keeps_fading);
    CHECK(desk.host.last_arrival.taken_over.test(parameter_named("decay").index()));
    CHECK(desk.settings().decay_seconds == 9);

    // A limit that is widened makes nothing jump.
    desk.text("decay 20; fade preset cave 10");
    set_limits(desk, "decay: [0.1, 30]");
    CHECK(desk.settings().decay_seconds == 20);
}

TEST_CASE("a limit on density holds through lines, stages, spread and the device's rate") {
    Desk desk;
    set_limits(desk, "density: [0.2, 0.5]");
    CHECK(density_of(desk) == 0.5);
    CHECK(desk.text("spread 500").starts_with("ERR range density is 0.2 to 0.5 by"));
    CHECK(desk.text("lines 8") == "OK\n");
    CHECK(density_of(desk) == 0.2);
    desk.host.rate = 96000;
    CHECK(desk.text("density") == "/voice/density 0.2\nOK\n");

    desk.host.rate = 48000;
    set_limits(desk, "spread: [50, 200]");
    CHECK(desk.text("density 1").starts_with("ERR range spread is 50 to 200 ms by"));
    desk.run({{"/density", {1.0}}});
    CHECK(desk.settings().spread_ms == 50);
}

TEST_CASE("a mute that is locked off yields to safety, and opens again") {
    Desk desk;
    // As the guard of a default input does it.
    std::vector<ReverbState> reverbs = desk.controller.reverbs();
    reverbs[1].settings.mute = reverbs[1].settings.keep_dry = true;
    desk.controller.replace(reverbs);
    set_limits(desk, "mute: off, bypass: off");
    CHECK(desk.text("mute on").starts_with("ERR range mute is locked at off"));
    desk.run({{"/mute", {1}}});
    CHECK_FALSE(desk.settings().mute);
    CHECK_FALSE(desk.controller.reverbs()[0].mute_is_chosen);

    desk.text("panic; panic; preset cave; gain -3");
    desk.run({{"/*/mute", {1}}});
    set_limits(desk, "mute: off");
    for (const ReverbState& reverb : desk.controller.reverbs()) CHECK(reverb.for_engine().mute);
    CHECK(desk.text("toggle mute; drums/mute off") == "OK\n");
    for (const ReverbState& reverb : desk.controller.reverbs()) CHECK(!reverb.for_engine().mute);
}

TEST_CASE("a mute that is locked on lets no dry sound through after an earlier panic") {
    Desk desk;
    desk.text("keep_dry on; panic");
    set_limits(desk, "mute: on");
    desk.text("panic");
    desk.run({{"/mute", {0}}});
    CHECK(desk.controller.reverbs()[0].for_engine().mute);
}
