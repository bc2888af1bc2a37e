#include <cmath>

#include "tests/core/sound/in_band.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/random_designs.hpp"
#include "tests/support/rig.hpp"

using namespace ffdn;
using namespace ffdn::test;

namespace {

/// Builds up a tail with noise, and stops in mid-decay.
void ring(Rig& rig) {
    rig.play(1);
    rig.input = silence();
    rig.play(0.4);
}

/// The furthest that a changed tail strays from the unchanged one, in windows of 100 ms.
double tail_error_db(const std::string& before, const std::string& change) {
    const Settings settings = sound("decay=3 degree=16" + bare + before);
    Rig kept(settings, noise());
    Rig changed(settings, noise());
    ring(kept);
    ring(changed);
    changed.set(change);
    double furthest = 0;
    for (int window = 0; window < 14; ++window) {
        const double error = level_db(changed.play(0.1)) - level_db(kept.play(0.1));
        if (!(std::abs(error) <= std::abs(furthest))) furthest = error;
    }
    return furthest;
}

double loudest_db(Rig& rig, double seconds) {
    double loudest = -HUGE_VAL;
    for (int window = 0; window < 20 * seconds; ++window) {
        loudest = std::max(loudest, level_db(rig.play(0.05)));
    }
    return loudest;
}

}  // namespace

TEST_CASE("the tail goes on through every switch of type") {
    const std::string room = GENERATE("size=35 ffm=", "size=5 ffm=");
    for (const std::string& from : generated_types) {
        for (const std::string& to : generated_types) {
            if (from == to) continue;
            CAPTURE(room, from, to);
            CHECK(std::abs(tail_error_db(room + from, "ffm=" + to)) <= 3);
        }
    }
}

TEST_CASE("the tail goes on through every other change of structure") {
    const std::string room =
        GENERATE("ffm=velvet ", "ffm=scalar ", "ffm=dense size=10 ", "ffm=allpass size=10 ",
                 "ffm=velvet size=5 ", "ffm=delay size=5 ");
    const auto [one, other] =
        GENERATE(std::pair("stages=1", "stages=3"), std::pair("spread=1", "spread=500"),
                 std::pair("spread=100", "spread=500"), std::pair("seed=1", "seed=2"),
                 std::pair("size=5", "size=45"), std::pair("lines=4", "lines=32"),
                 std::pair("size=45 ffm=scalar", "size=5 ffm=velvet"),
                 std::pair("size=5 ffm=scalar", "size=45 ffm=velvet"));
    CAPTURE(room, one, other);
    CHECK(std::abs(tail_error_db(room + one, other)) <= 3);
    CHECK(std::abs(tail_error_db(room + other, one)) <= 3);
}

TEST_CASE("steady mid-band noise comes out 6 dB down, whatever the settings") {
    Random random(8);
    for (int trial = 0; trial < 70; ++trial) {
        Settings settings = random_settings(random);
        settings.decay_seconds = std::min(settings.decay_seconds, 20.0);
        settings = sound("degree=8 decay_bands=1,1,1,1,1,1,1,1,1,1" + bare, settings);
        Rig rig(settings, noise(), {.sample_rate = 8000});
        // The level holds after a switch too.
        if (trial % 2 == 0) {
            rig.play(0.5);
            rig.set("ffm=" + generated_types[trial % generated_types.size()]);
        }
        rig.play(2 + settings.decay_seconds / 2);
        const double input_db = level_db(in_band(record(noise(), 2, 16000), 500, 2000, 8000));
        CAPTURE(trial, rig.settings.ffm, settings.lines, settings.size_metres,
                settings.decay_seconds);
        CHECK(std::abs(level_db(in_band(rig.play(2), 500, 2000, 8000)) - input_db + 6) <= 2);
    }
}

TEST_CASE("a jump to a slow decay or to freeze brings no burst to a dying tail") {
    const std::string room =
        GENERATE("size=60 spread=500", "size=60 ffm=scalar", "ffm=allpass", "size=3");
    const std::string change = GENERATE("decay=100", "freeze=on");
    const std::string decay = GENERATE(" decay=0.1", " decay=0.6");
    Rig rig(sound(room + decay + bare), noise());
    rig.play(1);
    rig.input = silence();
    rig.play(0.6);
    const double tail_db = level_db(rig.play(0.05));
    rig.set(change);
    CAPTURE(room, change, decay);
    CHECK(loudest_db(rig, 1) <= tail_db + 3);
}

TEST_CASE("nor does leaving a very short decay under steady input") {
    const std::string room =
        GENERATE("decay=0.1", "decay=0.3 decay_low=4", "decay=0.1 lines=2 size=60",
                 "decay_bands=1,1,1,1,1,0.1,1,1,1,1");
    const std::string change = GENERATE("freeze=on", "decay=10", "size=1");
    Rig rig(sound(bare + room), noise());
    rig.play(2);
    const double before_db = level_db(rig.play(0.5));
    Rig after(sound(change, rig.settings), noise());
    after.play(4);
    rig.set(change);
    CAPTURE(room, change);
    CHECK(loudest_db(rig, 1) <= std::max(before_db, level_db(after.play(0.5))) + 6);
}

TEST_CASE("nor does a switch between a long and a short matrix, or one straight back") {
    const std::string room = GENERATE("size=3 spread=500", "size=3 spread=100", "size=35");
    const std::string decay = GENERATE(" decay=0.3", " decay=2");
    const auto [first, second] =
        GENERATE(std::pair(" ffm=velvet", "ffm=scalar"), std::pair(" ffm=scalar", "ffm=velvet"),
                 std::pair(" ffm=scalar", "ffm=delay"));
    const bool goes_back = GENERATE(false, true);
    Rig rig(sound(room + decay + first + bare), noise());
    rig.play(2);
    const double steady_db = level_db(rig.play(0.2));
    rig.set(second);
    rig.play(0.005);
    if (goes_back) rig.set(first);
    CAPTURE(room, decay, first, second, goes_back);
    CHECK(loudest_db(rig, 2) <= steady_db + 3);
}

TEST_CASE("freeze holds within 1 dB for ten minutes, and shuts the input") {
    const std::string room = GENERATE("", "ffm=allpass size=3 lines=8 modulation=1");
    Rig rig(sound(room), noise());
    rig.play(2);
    const double ringing_db = level_db(rig.play(0.2));
    rig.set("freeze=on");
    rig.input = impulse();
    rig.play(1);
    const double frozen_db = level_db(rig.play(2));
    CHECK(frozen_db == Approx(ringing_db).margin(3));
    rig.input = noise(1);
    rig.play(1);
    rig.input = silence();
    for (int step = 0; step < 300; ++step) {
        REQUIRE(std::abs(level_db(rig.play(2)) - frozen_db) <= 1);
    }
}

TEST_CASE("a frozen tail neither grows nor vanishes under repeated switching") {
    Random random(GENERATE(1, 2, 3));
    Rig rig({}, noise(), {.sample_rate = 16000});
    rig.play(2);
    rig.set("freeze=on");
    rig.play(1);
    const double frozen_db = level_db(rig.play(1));
    double now_db = 0;
    for (int change = 0; change < 150; ++change) {
        Settings next = rig.settings;
        const Settings other = random_settings(random);
        if (random.sign() > 0) next.ffm = other.ffm;
        if (random.sign() > 0) next.spread_ms = other.spread_ms;
        if (random.sign() > 0) next.size_metres = random.uniform(5, 45);
        if (random.sign() > 0) next.seed = other.seed;
        next.degree = 8;
        if (change == 100) next.lines = 8;
        rig.set(next);
        now_db = level_db(rig.play(random.uniform(0.1, 1)));
        CAPTURE(change);
        REQUIRE(now_db <= frozen_db + 3);
        if (change == 10) CHECK(now_db > frozen_db - 12);
    }
}
