// Changes act in the order in which they were sent, and the gains and clears wait for nothing.
#include <functional>

#include "tests/support/catch.hpp"
#include "tests/support/rig.hpp"

using namespace ffdn;
using namespace ffdn::test;

namespace {

/// As while the designer's thread is busy with other reverbs.
Audio play_without_planner(Rig& rig, double seconds) {
    const auto frames = static_cast<std::size_t>(seconds * 48000);
    const Audio input = record(rig.input, 2, frames, rig.processor.frames());
    Audio output(2, std::vector<float>(frames));
    rig.processor.process(sources(input).data(), targets(output).data(), frames);
    return output;
}

void load(Rig& rig, const std::string& words) {
    rig.set(sound(words, rig.settings), {.is_preset = true});
}

}  // namespace

TEST_CASE("panic, mute and gain act within 50 ms, with a design still to come") {
    Rig rig(sound("mix=0.5 spillover=on decay=20"), noise());
    const double before_db = level_db(rig.play(1));
    load(rig, "size=10");
    rig.play(0.1);
    load(rig, "lines=32");
    // The worst moment: a gain has only just set out.
    rig.set("mix=0.6");
    play_without_planner(rig, 0.002);

    SECTION("panic") {
        rig.set("mute=on");
        rig.trigger(Trigger::clear);
        play_without_planner(rig, 0.035);
        CHECK(peak(play_without_planner(rig, 0.1)) == 0);
        rig.input = silence();
        play_without_planner(rig, 0.01);
        rig.set("mute=off");
        CHECK(peak(rig.play(0.5)) == 0);
        rig.input = noise();
        CHECK(level_db(rig.play(1)) == Approx(before_db).margin(3));
    }
    SECTION("mute") {
        rig.set("mute=on");
        play_without_planner(rig, 0.035);
        rig.input = noise(1);
        CHECK(level_db(play_without_planner(rig, 0.5)) < before_db - 3);
    }
    SECTION("gain") {
        rig.set("mix=1 gain=-60");
        play_without_planner(rig, 0.035);
        CHECK(level_db(play_without_planner(rig, 0.1)) < before_db - 55);
    }
}

TEST_CASE("a gain counts as sounding once the audio has taken it up, even in a flood of them") {
    Rig rig({}, noise());
    Planner& planner = rig.processor.planner();
    rig.play(0.1);
    rig.set("gain=-6");
    const Mark mark = planner.mark();
    CHECK(planner.poll());
    CHECK(planner.sounding() < mark);
    for (int step = 0; step < 40; ++step) {
        rig.set("mix=0." + std::to_string(10 + step) + " bypass=" + std::to_string(step / 3 % 2));
        rig.play(0.001);
    }
    CHECK(planner.sounding() > mark);
}

TEST_CASE("two changes sound the same whether or not the planner comes between them") {
    using Step = std::function<void(Rig&)>;
    const Step preset = [](Rig& rig) { load(rig, "size=8 decay=0.3"); };
    const Step fade = [](Rig& rig) {
        rig.set(sound("size=20 decay=0.2", rig.settings), {.is_preset = true, .fade_seconds = 1});
    };
    const Step edit = [](Rig& rig) {
        rig.set(sound("decay=20", rig.settings), {.keeps_fading = true});
    };
    const Step long_preset = [](Rig& rig) { load(rig, "size=30 decay=20"); };
    const Step impulse = [](Rig& rig) { rig.trigger(Trigger::impulse); };
    const std::vector<std::pair<Step, Step>> pairs{
        {edit, preset}, {edit, fade}, {fade, edit}, {long_preset, fade}, {impulse, long_preset}};
    const std::size_t pair = GENERATE(range(0, 5));

    const auto tail_db = [&](double pause_seconds) {
        Rig rig(sound("spillover=on decay=1"), noise(1e-3F));
        rig.play(1);
        pairs[pair].first(rig);
        rig.play(pause_seconds);
        pairs[pair].second(rig);
        rig.play(0.3 - pause_seconds);
        rig.input = silence();
        rig.play(1.5);
        return level_db(rig.play(0.3));
    };
    CAPTURE(pair);
    REQUIRE(tail_db(0.004) > -100);
    CHECK(tail_db(0) == Approx(tail_db(0.004)).margin(1));
}

TEST_CASE("the old tail keeps an edit that came with a change which needs a new layer") {
    const auto [first, second] =
        GENERATE(std::pair("late=-40", "lines=4"), std::pair("lines=4", "late=-40"),
                 std::pair("decay=0.5", "lines=4"), std::pair("lines=4", "decay=0.5"));
    Rig rig(sound("spillover=on decay=10"), noise());
    const double ringing_db = level_db(rig.play(1));
    rig.input = silence();
    rig.set(first);
    rig.set(second);
    load(rig, "size=10 late=0 decay=5");
    rig.play(0.4);
    CAPTURE(first, second);
    CHECK(level_db(rig.play(0.1)) < ringing_db - 35);
}

TEST_CASE("a preset still spills over in the middle of a flood of edits") {
    Rig rig(sound("spillover=on decay=10"), noise());
    const double ringing_db = level_db(rig.play(1));
    rig.input = silence();
    for (int step = 0; step < 200; ++step) {
        if (step == 100) load(rig, "size=5 decay=0.2");
        rig.set("high_cut=" + std::to_string(19000 + step));
    }
    rig.play(0.5);
    CHECK(level_db(rig.play(0.1)) > ringing_db - 6);
}

TEST_CASE("a flood of every kind of request ends on the last") {
    Rig rig(sound("spillover=on lines=4"), silence());
    for (int step = 0; step < 1000; ++step) {
        rig.set(sound("size=" + std::to_string(5 + step % 50), rig.settings),
                {.is_preset = step % 2 == 0, .fade_seconds = step % 3 * 10.0});
        rig.trigger(step % 7 == 0 ? Trigger::clear : Trigger::impulse);
    }
    rig.set("size=7");
    rig.trigger(Trigger::clear);
    rig.play(0.1);
    CHECK_FALSE(rig.processor.planner().poll());
    rig.trigger(Trigger::impulse);
    CHECK(largest_difference(rig.play(0.3), Rig(rig.settings, impulse(0.1F)).play(0.3)) < 1e-7);
}

TEST_CASE("shedding drops the sounds that ring out, and those of a fade only if asked to") {
    const auto [arrival, shed, is_dropped] =
        GENERATE(std::tuple(Arrival{.is_preset = true}, Shed::ringing, true),
                 std::tuple(Arrival{.fade_seconds = 0.1}, Shed::ringing, true),
                 std::tuple(Arrival{.fade_seconds = 60}, Shed::ringing, false),
                 std::tuple(Arrival{.fade_seconds = 60}, Shed::fading, true));
    Rig rig(sound("spillover=on decay=20"), noise());
    rig.play(0.5);
    rig.input = silence();
    rig.set(sound("size=10", rig.settings), arrival);
    const double ringing_db = level_db(rig.play(0.2));
    rig.processor.planner().shed(0, shed);
    rig.play(0.1);
    CHECK((level_db(rig.play(0.1)) < ringing_db - 20) == is_dropped);
    rig.input = noise();
    CHECK(level_db(rig.play(0.5)) > ringing_db - 6);
}

TEST_CASE("an input that is held stays shut through changes, and letting go keeps a mute") {
    Rig rig(sound("mix=1"), noise());
    rig.processor.planner().hold_input(0, true);
    rig.trigger(Trigger::clear);
    rig.play(0.1);
    rig.set("gain=-3 size=10");
    CHECK(peak(rig.play(0.2)) == 0);
    rig.set("mute=on");
    rig.processor.planner().hold_input(0, false);
    CHECK(peak(rig.play(0.2)) == 0);
    rig.set("mute=off");
    CHECK(peak(rig.play(0.2)) > 0);
}
