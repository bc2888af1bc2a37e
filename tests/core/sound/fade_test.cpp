// The long crossfade between two sounds. tests/e2e/test_fades.py tries the factory presets.
#include <cmath>

#include "tests/core/sound/in_band.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/rig.hpp"

using namespace ffdn;
using namespace ffdn::test;

namespace {

constexpr Arrival in_the_fade{.keeps_fading = true};

void start_fade(Rig& rig, const std::string& words, double seconds, bool is_preset = false) {
    rig.set(sound(words, rig.settings), {is_preset, seconds});
}

/// Plays the fade to its end, and then ends it, as the controller does.
Audio fade(Rig& rig, const std::string& words, double seconds, bool is_preset = false) {
    start_fade(rig, words, seconds, is_preset);
    Audio output = rig.play(seconds);
    rig.set(rig.settings);
    return output;
}

/// The furthest that a quarter of a second strays from that level.
double furthest_db(const Audio& output, double level) {
    double furthest = 0;
    for (std::size_t at = 0; at + 12000 <= output[0].size(); at += 6000) {
        furthest = std::max(furthest, std::abs(level_db(part(output, at, 12000)) - level));
    }
    return furthest;
}

}  // namespace

TEST_CASE("a fade keeps the level, whether the two sounds are unrelated or nearly the same") {
    const auto [before, after] = GENERATE(
        std::pair("", "size=10"), std::pair("", "predelay=400"), std::pair("", "decay=4"),
        std::pair("decay=0.5 size=8", "decay=20 size=50"), std::pair("ffm=scalar", "spread=400"),
        std::pair("", "early=-3 late=-3"), std::pair("early=-3 late=-3", "early_size=6"),
        std::pair("early=-3 late=-3", "late_delay=100"));
    Rig rig(sound(bare + before), noise());
    rig.play(2);
    const double steady_db = level_db(rig.play(1));
    const Audio during = fade(rig, after, 3);
    CAPTURE(before, after);
    CHECK(furthest_db(joined(during, rig.play(1)), steady_db) <= 1);
}

TEST_CASE("a fade keeps the level when it moves a delay by next to nothing") {
    const std::string after = GENERATE("size=40.01", "size=40.1", "size=39", "spread=100.1",
                                       "late_delay=0.01", "predelay=0.01", "early_size=20.001");
    Rig rig(sound(bare + " predelay=0 early=-3 late=-3 early_size=20"), noise());
    rig.play(2);
    const double steady_db = level_db(rig.play(1));
    CAPTURE(after);
    CHECK(furthest_db(fade(rig, after, 3), steady_db) <= 1);
}

TEST_CASE("a fade keeps the level when another command comes in the middle") {
    struct Case {
        std::string first;
        std::string second;
        double second_seconds;
    };
    // Back to the start, on from two sounds that are alike, and a set that makes the two alike.
    const Case given = GENERATE(Case{"size=10", "size=40", 3}, Case{"decay=3", "size=20", 3},
                                Case{"size=30 decay=3", "size=40", 0});
    Rig rig(sound(bare), noise());
    rig.play(2);
    const double steady_db = level_db(rig.play(1));
    start_fade(rig, given.first, 4);
    rig.play(2);
    rig.set(sound(given.second, rig.settings),
            given.second_seconds > 0 ? Arrival{false, given.second_seconds} : in_the_fade);
    CAPTURE(given.first, given.second);
    CHECK(furthest_db(rig.play(3), steady_db) <= 1.5);
}

TEST_CASE("a fade doesn't click as it starts, goes, is taken over or ends") {
    const double seconds = GENERATE(0.005, 0.1, 1);
    Rig rig(sound("spillover=on"), sine(220, 0.05F));
    Audio output = rig.play(0.7);
    output = joined(output, fade(rig, "size=8 decay=0.4 early=0", seconds));
    start_fade(rig, "size=60 decay=60", 2 * seconds, true);
    output = joined(output, rig.play(seconds));
    start_fade(rig, "size=20 decay=1", 2 * seconds, true);
    output = joined(output, rig.play(seconds));
    rig.set("size=25");
    output = joined(output, rig.play(0.5));
    const Audio treble = in_band(in_band(output, 4000, 23000), 3000, 23500);
    CAPTURE(seconds);
    CHECK(20 * std::log10(peak(part(treble, 24000, output[0].size() - 28000))) - level_db(output) <=
          -85);
}

TEST_CASE("after a fade, new input gets the new sound alone") {
    Rig rig(sound("decay=0.2 size=5"), silence());
    fade(rig, "size=9 lines=8 decay=5 early=-3", 0.3, true);
    rig.trigger(Trigger::impulse);
    CHECK(largest_difference(rig.play(0.3), Rig(rig.settings, impulse(0.1F)).play(0.3)) < 1e-7);
}

TEST_CASE("a fade leaves the tail to ring, unless a shorter preset comes with spillover off") {
    const auto tail = [](const std::string& start, const std::string& words, bool is_preset) {
        Rig rig(sound("decay=10"), noise());
        rig.play(1);
        rig.input = silence();
        rig.set(start);
        rig.play(0.2);
        fade(rig, words, 0.5, is_preset);
        rig.play(1);
        return rig.play(0.2);
    };
    const Audio untouched = tail("", "", false);
    REQUIRE(level_db(untouched) > -60);
    CHECK(largest_difference(tail("", "size=5", false), untouched) == 0);
    CHECK(largest_difference(tail("spillover=on", "size=5 decay=0.5", true), untouched) == 0);
    CHECK(level_db(tail("", "size=5 decay=0.5", true)) < level_db(untouched) - 100);
    CHECK(largest_difference(tail("freeze=on", "size=5 decay=0.5", true),
                             tail("freeze=on", "", false)) == 0);
}

TEST_CASE("a shorter preset cuts no older tail before its fade has ended") {
    const bool is_replaced_in_the_fade = GENERATE(false, true);
    Rig rig(sound("decay=20"), noise());
    rig.play(1);
    rig.input = silence();
    if (!is_replaced_in_the_fade) rig.set("lines=8");
    rig.play(0.3);
    start_fade(rig, "size=5 decay=0.3", 2, true);
    const double before_db = level_db(rig.play(0.3));
    if (is_replaced_in_the_fade) rig.set(sound("lines=8", rig.settings), in_the_fade);
    rig.play(1.4);
    CAPTURE(is_replaced_in_the_fade);
    CHECK(level_db(rig.play(0.3)) > before_db - 10);
    rig.set(rig.settings);
    rig.play(0.5);
    CHECK(level_db(rig.play(0.2)) < before_db - 60);
}

TEST_CASE("an edit in the middle of a fade is heard in both sounds, and the fade goes on") {
    Rig rig(sound("spillover=on decay=0.5 size=10"), noise());
    rig.play(1);
    const double steady_db = level_db(rig.play(0.5));
    start_fade(rig, "size=20 late=-60", 8, true);
    rig.play(1);
    // Other lines need another layer, which has to take over its place in the fade.
    const std::string lines = GENERATE("", " lines=8");
    rig.set(sound("level_bands=-12,-12,-12,-12,-12,-12,-12,-12,-12,-12" + lines, rig.settings),
            in_the_fade);
    rig.play(0.5);
    CHECK(level_db(rig.play(0.5)) == Approx(steady_db - 12.5).margin(1.5));
}

TEST_CASE("a fader that sends a stream of short fades leaves no hole") {
    Rig rig(sound(bare), noise());
    rig.play(2);
    const double steady_db = level_db(rig.play(1));
    Audio output(2);
    for (int step = 1; step <= 150; ++step) {
        start_fade(rig, "size=" + std::to_string(40 - 0.1 * step), 0.2);
        output = joined(std::move(output), rig.play(0.02));
    }
    CHECK(furthest_db(output, steady_db) <= 2.5);
}
