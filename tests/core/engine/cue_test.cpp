// A cue starts on one sample in all reverbs. tests/e2e/test_recall.py listens to scenes.
#include <algorithm>
#include <atomic>
#include <thread>

#include "tests/support/catch.hpp"
#include "tests/support/rig.hpp"

using namespace ffdn;
using namespace ffdn::test;

namespace {

constexpr std::size_t engine_block = 64;

/// Mono reverbs that hear the same noise, each with an output of its own.
struct Show : Rig {
    Show(std::size_t reverbs, const std::string& words)
        : Rig(sound("lines=4 size=5 predelay=0 " + words), noise(), side_by_side(reverbs)) {}

    static Layout side_by_side(std::size_t reverbs) {
        Layout layout{.input_channels = 1, .output_channels = reverbs, .reverbs = {}};
        for (std::size_t k = 0; k < reverbs; ++k) layout.reverbs.push_back({{0}, {k}});
        return layout;
    }

    void set_all(const std::string& words, Arrival arrival = {}) {
        settings = sound(words, settings);
        for (std::size_t k = 0; k < processor.layout().reverbs.size(); ++k)
            planner.request(k, settings, arrival);
    }

    void cue(const std::string& words, double seconds = 0) {
        planner.begin_cue();
        set_all(words, {true, seconds});
        planner.end_cue();
    }

    /// Returns how many blocks it played before the one at whose end all had begun.
    std::size_t play_until_sounding() {
        const Mark mark = planner.mark();
        std::size_t blocks = 0;
        for (; planner.poll(), planner.sounding() < mark; ++blocks) {
            REQUIRE(blocks < 1000);
            play_frames(engine_block);
        }
        return blocks - 1;
    }

    /// As when the designer is busy for that long. Gives the last block.
    Audio play_unpolled(double seconds) {
        const auto frames = static_cast<std::size_t>(seconds * 48000);
        const Audio in = record(input, 1, frames, processor.frames());
        Audio out(processor.layout().output_channels, std::vector<float>(frames));
        processor.process(sources(in).data(), targets(out).data(), frames);
        return part(out, frames - engine_block, engine_block);
    }

    /// The last reverb then keeps a cue waiting for most of a crossfade.
    void keep_last_busy(const std::string& words = "late=-1") {
        planner.request(processor.layout().reverbs.size() - 1, sound(words, settings));
        play_frames(2 * engine_block);
    }

    Planner& planner = processor.planner();
};

}  // namespace

TEST_CASE("16 reverbs take a cue on the same sample, however the threads fall") {
    const auto [words, seconds] =
        GENERATE(std::pair("late=-20", 0.0), std::pair("gain=-20 mix=0.9", 0.0),
                 std::pair("spillover=on size=9 gain=-20", 0.0), std::pair("mute=on", 0.0),
                 std::pair("size=9 late=-20", 0.05));
    Show show(16, "decay=0.2");
    const double before_db = level_db(part(show.play(0.3), 9600, 4800));

    std::atomic<bool> is_done{false};
    double difference = 0;
    Audio output(16, std::vector<float>(100));
    std::thread audio([&] {
        const Audio input = record(noise(), 1, 100);
        while (!is_done) {
            show.processor.process(sources(input).data(), targets(output).data(), 100);
            for (const std::vector<float>& channel : output)
                difference = std::max(difference, largest_difference({channel}, {output[0]}));
            std::this_thread::yield();
        }
    });
    std::thread designer([&] {
        for (; !is_done; std::this_thread::yield()) show.planner.poll();
    });
    const auto let_play = [&](std::size_t frames) {
        const std::uint64_t end = show.processor.frames() + frames;
        while (show.processor.frames() < end) std::this_thread::yield();
    };

    show.planner.begin_cue();
    for (std::size_t k = 0; k < 16; ++k) {
        show.planner.request(k, sound(words, show.settings), {true, seconds});
        let_play(200);
    }
    show.planner.end_cue();
    for (const Mark mark = show.planner.mark(); show.planner.sounding() < mark;) let_play(100);
    let_play(9600);
    is_done = true;
    audio.join();
    designer.join();

    CAPTURE(words);
    CHECK(difference == 0);
    CHECK(level_db(show.play(0.1)) < before_db - 8);
}

TEST_CASE("a cue that has to wait sounds as if it had been given when it starts") {
    const std::string busy_with = GENERATE("late=-1", "gain=-50", "mix=0.5");
    const double seconds = GENERATE(0, 0.1);
    const std::string scene = "size=9 decay=0.3 gain=6 bypass=off late=-3";
    const auto prepare = [&](Show& show) {
        show.play(0.1);
        show.keep_last_busy(busy_with);
    };
    Show timed(3, "gain=-30 spillover=on");
    prepare(timed);
    timed.cue(scene, seconds);
    const std::size_t wait = timed.play_until_sounding() * engine_block;
    REQUIRE(wait > 0);
    REQUIRE(wait < 768);

    Show cued(3, "gain=-30 spillover=on");
    prepare(cued);
    cued.cue(scene, seconds);
    Show plain(3, "gain=-30 spillover=on");
    prepare(plain);
    const Audio unchanged = plain.play_frames(wait);
    plain.set_all(scene, {true, seconds});
    CAPTURE(busy_with, seconds);
    CHECK(largest_difference(cued.play_frames(wait), unchanged) == 0);
    CHECK(largest_difference(cued.play(0.2), plain.play(0.2)) == 0);
}

TEST_CASE("gains that follow a cue wait for it, and then come") {
    Show show(2, "gain=-40 decay=0.2");
    const double quiet_db = level_db(part(show.play(0.3), 9600, 4800));
    show.keep_last_busy();
    show.cue("size=9", 0.01);
    show.planner.poll();
    show.set_all("gain=0");
    CHECK(level_db(show.play_unpolled(0.1)) < quiet_db + 6);
    show.play_until_sounding();
    show.play(0.2);
    CHECK(level_db(show.play(0.1)) == Approx(quiet_db + 40).margin(3));
}

TEST_CASE("a cue waits for no reverb that is silent, paused, unchanged or draining a matrix") {
    Show show(4, "size=40 spread=400");
    show.planner.hold_input(1, true);
    show.planner.trigger(1, Trigger::clear);
    show.planner.request(2, sound("mute=on", show.settings));
    show.planner.trigger(2, Trigger::clear);
    show.play(0.2);
    show.planner.request(3, sound("ffm=hadamard", show.settings));
    show.play(0.02);

    show.planner.begin_cue();
    for (const std::size_t k : {1, 2, 3})
        show.planner.request(k, sound("ffm=delay", show.settings), {.is_preset = true});
    show.planner.end_cue();
    CHECK(show.play_until_sounding() == 0);
    for (const std::size_t k : {1, 2, 3}) CHECK(show.processor.readout(k).ffm == MatrixType::delay);
    const Audio after = show.play(0.3);
    CHECK(peak({after[1]}) == 0);
    CHECK(peak({after[2]}) > 0);
}

TEST_CASE("mute and panic act while a cue is being designed, and it doesn't undo them") {
    const bool is_taken = GENERATE(false, true);
    const auto [scene, is_panic] = GENERATE(std::pair("size=9", false), std::pair("size=9", true),
                                            std::pair("size=9 mute=on", true));
    Show show(2, is_panic ? "mix=0.5 decay=10" : "mix=0");
    show.play(0.1);
    show.keep_last_busy();
    show.cue(scene);
    if (is_taken) show.planner.poll();
    show.set_all("mute=on");
    for (std::size_t k = 0; k < 2 && is_panic; ++k) show.planner.trigger(k, Trigger::clear);
    CAPTURE(is_taken, scene, is_panic);
    CHECK(peak(show.play_unpolled(0.02)) == 0);
    CHECK(peak(show.play(0.2)) == 0);
    CHECK(show.planner.sounding() == show.planner.mark());
    show.set_all("mute=off");
    CHECK(peak(show.play(0.1)) > 0.01);
}

TEST_CASE("in a flood of cues some start, always together, and the last one wins") {
    Show show(3, "decay=0.2");
    const Mark first = show.planner.mark() + 1;
    for (int cue = 1; cue <= 400; ++cue) {
        show.cue("size=" + std::to_string(5 + cue % 7) + " gain=" + std::to_string(-cue % 11),
                 cue % 3 * 0.01);
        if (cue % 5 != 0 || (cue > 200 && cue < 300)) continue;
        const Audio output = show.play_frames(engine_block);
        REQUIRE(largest_difference({output[0]}, {output[2]}) == 0);
    }
    CHECK(show.planner.sounding() > first);
    show.cue("size=20 lines=8 gain=-3");
    show.play_until_sounding();
    show.input = silence();
    show.play(2);
    show.trigger(Trigger::impulse);
    const Audio expected = Rig(show.settings, impulse(0.1F), Show::side_by_side(1)).play(0.1);
    CHECK(largest_difference({show.play(0.1)[0]}, expected) < 1e-6);
}

TEST_CASE("a frozen tail is let go by a cue that a flood has merged with others") {
    Show show(1, "decay=0.2 spillover=on");
    show.play(0.2);
    show.set_all("freeze=on");
    show.input = silence();
    REQUIRE(peak(part(show.play(0.5), 19200, 4800)) > 1e-3);
    for (int cue = 0; cue < 20; ++cue) {
        show.planner.begin_cue();
        show.set_all(cue < 15 ? "freeze=on" : "freeze=off");
        show.set_all("size=" + std::to_string(6 + cue), {.is_preset = true});
        show.planner.end_cue();
    }
    show.play(1);
    CHECK(peak(show.play(0.1)) < 1e-6);
}

TEST_CASE("an impulse keeps its place before or after a cue") {
    const bool comes_first = GENERATE(false, true);
    Show show(2, "spillover=on");
    show.input = silence();
    const Settings old = show.settings;
    show.keep_last_busy();
    if (comes_first) show.trigger(Trigger::impulse);
    show.cue("size=9");
    if (!comes_first) show.trigger(Trigger::impulse);
    const Audio expected =
        Rig(comes_first ? old : show.settings, impulse(0.1F), Show::side_by_side(1)).play(0.4);
    const Audio heard{show.play(0.4)[0]};
    CHECK(peak(heard) == Approx(peak(expected)).epsilon(1e-4));
    CHECK(show.planner.sounding() == show.planner.mark());
}

TEST_CASE("the howl guard's ceilings hold across a cue, and until one that turns it off starts") {
    Show show(2, "howl_guard=on decay=0.2");
    const double free_db = level_db(part(show.play(0.3), 9600, 4800));
    show.processor.restore_howl_ceilings(0, {no_ceiling, 0.01F});
    show.cue("gain=12 size=9");
    show.play(0.2);
    CHECK(level_db({show.play(0.1)[0]}) < free_db - 35);

    show.keep_last_busy();
    show.cue("howl_guard=off gain=0");
    show.planner.poll();
    CHECK(level_db({show.play_unpolled(0.1)[0]}) < free_db - 30);
    show.play(0.1);
    CHECK(level_db({show.play(0.1)[0]}) == Approx(free_db).margin(3));
    CHECK(show.processor.readout(0).howl_ceilings == no_ceilings);
}
