// What a change of settings does to the level while sound goes on.
#include <cmath>

#include "tests/support/catch.hpp"
#include "tests/support/overshoot.hpp"

using namespace ffdn;
using namespace ffdn::test;

namespace {

const std::string short_and_dark = "decay=0.3 decay_high=0.1 crossover_high=1000 ";

double loudest_50_ms_db(Rig& rig, double seconds) {
    double loudest = -HUGE_VAL;
    for (int window = 0; window < 20 * seconds; ++window) {
        loudest = std::max(loudest, level_db(rig.play(0.05)));
    }
    return loudest;
}

/// As a device plays it: the planner gets its turn only between callbacks.
Audio play_live(Rig& rig, std::size_t frames, std::size_t callback_frames) {
    const Audio input = record(rig.input, 2, frames, rig.processor.frames());
    Audio output(2, std::vector<float>(frames));
    for (std::size_t at = 0; at < frames; at += callback_frames) {
        rig.processor.planner().poll();
        rig.processor.process(sources(input, at).data(), targets(output, at).data(),
                              callback_frames);
    }
    return output;
}

}  // namespace

TEST_CASE("no move passes the louder of its two steady levels by more than 5 dB") {
#ifdef FFDN_SANITIZED
    constexpr int moves = 8;
#else
    constexpr int moves = 60;
#endif
    for (int seed = 0; seed < moves; ++seed) {
        Random random(seed);
        const Move move = random_move(random, 16000);
        CAPTURE(seed, describe(move));
        CHECK(overshoot_db(move, 16000, 4) <= 5);
    }
}

TEST_CASE("a jump between a small room and a huge, dead one brings no burst") {
    const Settings small = sound("ffm=allpass lines=2 size=5 decay=1.4 high_cut=2000");
    const Settings huge = sound("ffm=elemental degree=1 size=60 decay=0.1 decay_high=4", small);
    const Settings hidden = sound(
        "ffm=hadamard size=60 decay=0.1 predelay=500 decay_high=4 "
        "decay_bands=0.1,0.1,0.1,0.1,0.1,0.1,0.1,0.1,4,0.1");
    CHECK(overshoot_db({small, huge}, 16000, 2) <= 3);
    CHECK(overshoot_db({hidden, sound("size=1 decay_bands=1,1,1,1,1,1,1,1,1,1", hidden)}, 16000,
                       2) <= 3);
}

// Each of the next six fails without one part of the level logic, which its name ends with.

TEST_CASE("a dead sound holds nothing far louder than is heard: the output's makeup") {
    const Settings dead = sound(
        "ffm=elemental unitary=circulant lines=2 degree=1 seed=0 size=60 predelay=500 width=0 "
        "decay=0.1 decay_low=0.1 decay_high=0.1 crossover_low=1000 crossover_high=16000 "
        "decay_bands=0.1,4,4,4,4,4,4,0.1,4,0.1 modulation=1 modulation_rate=0.05");
    CHECK(overshoot_db({dead, sound("seed=16777215 predelay=0 modulation_rate=5", dead)}, 16000,
                       2) <= 3);
}

TEST_CASE("a dead sound gives way to a long one: a new layer for a large step of decay") {
    const Settings dead = sound(
        "ffm=elemental unitary=random lines=2 degree=1 seed=0 size=60 predelay=500 width=0 "
        "decay=0.1 decay_low=4 decay_high=0.1 crossover_low=1000 crossover_high=16000 "
        "high_cut=1000 modulation=1 modulation_rate=0.05");
    CHECK(overshoot_db({dead, sound("seed=16777215 decay_low=0.1", dead)}, 16000, 2) <= 3);
}

TEST_CASE("a large, short room shrinks to nothing: a new layer for a jump of loss") {
    const Settings large = sound(
        "ffm=hadamard lines=2 stages=1 seed=16777215 size=60 predelay=500 width=0 modulation=1 "
        "modulation_rate=5 decay=0.1 decay_low=4 decay_high=0.1 crossover_low=1000 "
        "crossover_high=1000 low_cut=1000");
    const Settings small =
        sound("size=1 predelay=0 modulation=0 crossover_low=50 low_cut=20", large);
    CHECK(overshoot_db({large, small, 348.4}, 16000, 2) <= 3);
}

TEST_CASE(
    "freeze catches input that was turned up for a dark sound: the decay correction's ramps") {
    const Settings dark = sound(
        "ffm=dense lines=32 stages=6 seed=16777215 size=60 predelay=0 width=0 decay=0.1 "
        "decay_low=0.1 decay_high=0.1 crossover_low=1000 crossover_high=1000 high_cut=1000");
    CHECK(overshoot_db({dark, sound("freeze=on", dark), 1052.7}, 16000, 2) <= 5);
}

TEST_CASE("freeze lays bare a deep note that the shelves hid: the limiter's quick catch") {
    const Settings thin = sound(
        "ffm=delay lines=32 spread=473.7 seed=3418295 size=9.39 predelay=216 width=0.02 "
        "modulation=0.13 modulation_rate=0.457 decay=0.645 decay_low=0.105 decay_high=2.24 "
        "crossover_low=256 crossover_high=8043 low_cut=37.7 high_cut=1343");
    CHECK(overshoot_db({thin, sound("freeze=on", thin), 42.3}, 16000, 2) <= 5);
}

TEST_CASE("sizes and matrices may take turns for ever: a new layer once the gain has wandered") {
    Rig rig(sound("ffm=scalar lines=4 stages=2 spread=500 size=1 decay=2" + bare), noise(),
            {.sample_rate = 8000});
    rig.play(2);
    const double steady_db = level_db(rig.play(1));
    for (int round = 0; round < 70; ++round) {
        for (const char* change : {"ffm=velvet", "size=60", "ffm=scalar", "size=1"}) {
            rig.set(change);
            rig.play(1);
        }
        CAPTURE(round);
        REQUIRE(level_db(rig.play(1)) == Approx(steady_db).margin(3));
    }
}

TEST_CASE("entering or leaving a short, dark sound stays within 3 dB") {
    const std::string room = GENERATE("", "ffm=elemental lines=4 degree=256", "ffm=delay spread=1");
    const std::string change = GENERATE("decay_high=4", "decay=2.4 decay_high=0.5");
    const double tone_hz = GENERATE(0, 1000);
    const Settings dark = sound(short_and_dark + room);
    CAPTURE(room, change, tone_hz);
    CHECK(overshoot_db({dark, sound(change, dark), tone_hz}, 16000, 2) <= 3);
    CHECK(overshoot_db({sound(change, dark), dark, tone_hz}, 16000, 2) <= 3);
}

TEST_CASE("leaving it brings no burst under an input that comes and goes, either") {
    const Signal pulses = [](std::uint64_t frame, std::size_t channel) {
        return frame % 24000 < 16000 ? noise(0.01F)(frame, channel) : 0;
    };
    const Settings dark = sound(short_and_dark + GENERATE("", "ffm=allpass", "ffm=elemental"));
    const Settings next = GENERATE_COPY(sound("decay_high=4", dark), Settings{});
    Rig rig(dark, pulses);
    Rig other(next, pulses);
    const double louder_db = std::max(loudest_50_ms_db(rig, 1.25), loudest_50_ms_db(other, 2));
    rig.set(next);
    CAPTURE(describe({dark, next}));
    CHECK(loudest_50_ms_db(rig, 1) <= louder_db + 3);
}

TEST_CASE("a new sound that is louder reaches its own level, and a louder input does at once") {
    Rig rig(sound("decay=0.3 high_cut=1000"), noise(0.01F));
    Rig fresh({}, noise(0.01F));
    rig.play(2);
    fresh.play(2);
    const double dark_db = level_db(rig.play(0.5));
    REQUIRE(level_db(fresh.play(0.5)) > dark_db + 4);
    rig.set(Settings{});
    const bool gets_louder = GENERATE(false, true);
    if (gets_louder) rig.input = fresh.input = noise(0.1F);
    const double wait_seconds = gets_louder ? 0.2 : 1.8;
    rig.play(wait_seconds);
    fresh.play(wait_seconds);
    CAPTURE(gets_louder);
    CHECK(level_db(rig.play(0.2)) == Approx(level_db(fresh.play(0.2))).margin(0.5));
}

TEST_CASE("a level that was being held down is whole again after a clear") {
    Rig rig(sound("high_cut=1000 decay=20"), sine(8000, 0.01F));
    rig.play(2);
    rig.set("high_cut=20000 ffm=dense");
    rig.play(0.3);
    rig.input = silence();
    rig.trigger(Trigger::clear);
    rig.play(0.04);
    rig.trigger(Trigger::impulse);
    CHECK(largest_difference(rig.play(0.3), Rig(rig.settings, impulse(0.1F)).play(0.3)) < 1e-7);
}

TEST_CASE("a two-second move of size keeps a tail within 3 dB") {
    const std::string room = GENERATE("", "ffm=scalar", "ffm=allpass lines=4", "ffm=dense lines=8");
    const std::string hold = GENERATE("freeze=on", "decay=6");
    const auto [from, to] = GENERATE(std::pair(10.0, 15.0), std::pair(1.0, 60.0),
                                     std::pair(60.0, 1.0), std::pair(3.0, 2.0));
    const int steps = GENERATE(60, 200);
    const Settings settings = sound("decay=6 size=" + std::to_string(from) + bare + room);
    Rig kept(settings, noise(), {.sample_rate = 16000});
    Rig moved(settings, noise(), {.sample_rate = 16000});
    for (Rig* rig : {&kept, &moved}) {
        rig->play(1.5);
        rig->input = silence();
        rig->set(hold);
        rig->play(0.3);
    }
    for (int step = 1; step <= steps; ++step) {
        moved.set("size=" + std::to_string(std::lerp(from, to, 1.0 * step / steps)));
        moved.play(2.0 / steps);
        kept.play(2.0 / steps);
    }
    CAPTURE(room, hold, from, to, steps);
    CHECK(level_db(moved.play(1)) == Approx(level_db(kept.play(1))).margin(3));
}

TEST_CASE("a live change sounds the same whatever the callback's length") {
    const std::string before =
        GENERATE(as<std::string>{}, "decay=0.3", "decay=0.1 ffm=allpass", short_and_dark);
    const std::string change = GENERATE("freeze=on", "decay=10 size=50", "decay=10 ffm=dense");
    const auto render = [&](std::size_t callback_frames) {
        Rig rig(sound(before), noise());
        play_live(rig, 49152, callback_frames);
        rig.set(change);
        return play_live(rig, 32768, callback_frames);
    };
    const Audio expected = render(32);
    CAPTURE(before, change);
    // Only the moment at which a drained matrix is dropped may differ.
    CHECK(largest_difference(render(4096), expected) <= 0.01 * peak(expected));
}
