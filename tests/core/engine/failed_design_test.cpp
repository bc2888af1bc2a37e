// The controls that stop the sound, while there is no memory for a new voice.
#include <new>

#include "tests/support/catch.hpp"
#include "tests/support/failing_allocator.hpp"
#include "tests/support/rig.hpp"

using namespace ffdn;
using namespace ffdn::test;

namespace {

/// Plays on through failures as the daemon does, and gives the last 64 frames.
Audio play_short_of_memory(Rig& rig, double seconds, int& failures) {
    Audio out(2, std::vector<float>(64));
    const MemoryCap cap(50'000);
    for (int block = 0; block < seconds * 48000 / 64; ++block) {
        try {
            if (block % 8 == 0) rig.processor.planner().poll();
        } catch (const std::bad_alloc&) {
            ++failures;
        }
        const Audio in = record(rig.input, 2, 64, rig.processor.frames());
        rig.processor.process(sources(in).data(), targets(out).data(), 64);
    }
    return out;
}

}  // namespace

TEST_CASE("mute, gain, mix and bypass act while another change can't be designed") {
    const std::string command = GENERATE("mute=on", "gain=-60", "mix=0", "bypass=on");
    Rig rig(sound("lines=4 decay=0.2"), noise(0.3F));
    const bool passes_dry = command == "mix=0" || command == "bypass=on";
    rig.play(0.3);
    rig.set("lines=8");
    int failures = 0;
    const double before = level_db(play_short_of_memory(rig, 0.05, failures));
    REQUIRE(failures > 0);
    REQUIRE(before > -40);
    const FailedChange& failed = rig.processor.planner().last_failure();
    CHECK(failed.wanted.lines == 8);
    CHECK(failed.reached.lines == 4);

    rig.set(command);
    const Audio out = play_short_of_memory(rig, 0.5, failures);
    if (passes_dry) {
        const Audio in = record(rig.input, 2, 64, rig.processor.frames() - 64);
        CHECK(largest_difference(out, in) < 1e-4);
    } else {
        CHECK(level_db(out) < before - 50);
    }
}

TEST_CASE("clear needs no memory for a second voice, and the reverb returns when there is some") {
    Rig rig(sound("lines=4 decay=100"), noise());
    REQUIRE(peak(rig.play(0.3)) > 1e-3);
    rig.input = silence();
    rig.trigger(Trigger::clear);
    int failures = 0;
    CHECK(peak(play_short_of_memory(rig, 0.05, failures)) == 0);
    CHECK(failures > 0);
    CHECK(rig.processor.planner().sounding() == rig.processor.planner().mark());

    CHECK(peak(rig.play(0.1)) == 0);
    rig.trigger(Trigger::impulse);
    CHECK(peak(rig.play(0.3)) > 1e-5);
}

TEST_CASE("a preset that has no memory to spill over in is loaded into the ringing sound") {
    Rig rig(sound("spillover=on lines=4 decay=100"), noise());
    rig.play(0.3);
    rig.input = silence();
    rig.set(sound("decay=0.3", rig.settings), {.is_preset = true});
    int failures = 0;
    CHECK(level_db(play_short_of_memory(rig, 1, failures)) < -120);
    CHECK(failures == 1);
}

TEST_CASE("an impulse behind a change that can't be designed doesn't hold up its taking back") {
    Rig rig(sound("lines=4"), noise());
    rig.play(0.1);
    rig.set("lines=32");
    rig.trigger(Trigger::impulse);
    int failures = 0;
    play_short_of_memory(rig, 0.05, failures);
    REQUIRE(failures > 0);
    rig.set("lines=4");
    play_short_of_memory(rig, 0.1, failures);
    CHECK(rig.processor.planner().sounding() == rig.processor.planner().mark());
}

TEST_CASE("a muted reverb that could not be rebuilt after a clear still takes an impulse") {
    Rig rig(sound("lines=4 decay=100"), silence());
    rig.set("mute=on");
    rig.trigger(Trigger::clear);
    int failures = 0;
    play_short_of_memory(rig, 0.05, failures);
    REQUIRE(failures > 0);
    rig.trigger(Trigger::impulse);
    CHECK(peak(rig.play(0.5)) > 1e-5);
}

TEST_CASE("a cue starts without a sound that can't be designed") {
    const bool follows_clear = GENERATE(false, true);
    Rig rig(sound("lines=4 decay=0.2"), noise(0.3F));
    rig.play(0.1);
    if (follows_clear) rig.trigger(Trigger::clear);
    rig.processor.planner().begin_cue();
    rig.set(sound("lines=8 mix=0", rig.settings), {true, 1});
    rig.processor.planner().end_cue();
    int failures = 0;
    const Audio out = play_short_of_memory(rig, 0.1, failures);
    REQUIRE(failures > 1);
    CHECK(largest_difference(out, record(rig.input, 2, 64, rig.processor.frames() - 64)) < 1e-4);

    rig.set("mix=1");
    rig.play(0.1);
    CHECK(rig.processor.planner().sounding() == rig.processor.planner().mark());
    CHECK(peak(rig.play(0.3)) > 1e-3);
}
