#include <cmath>

#include "tests/core/sound/in_band.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/howl_trials.hpp"

using namespace ffdn;
using namespace ffdn::test;

namespace {

constexpr double guard_rate = 8000;

/// The room's `gain_db` at which a sound howls.
double howling_gain_db(const Settings& settings, const RoomShape& shape) {
    return howl_limit_db(settings, shape) - mean_round_trip_db(settings, shape);
}

/// A cheap reverb in a small room, for the tests that take minutes of sound.
struct SmallLoop {
    static inline const RoomShape shape{.sample_rate = guard_rate, .t60_seconds = 0.4};
    static inline const Settings settings = sound("lines=8 stages=2 howl_guard=1");

    explicit SmallLoop(double over_db, const Settings& first = settings)
        : rig(first, quiet_microphones(guard_rate, false), shape.layout()) {
        static const double limit_db = howling_gain_db(sound("howl_guard=0", settings), shape);
        room.gain_db = limit_db + over_db;
    }

    HowlOutcome watch(double seconds) { return watch_howl(rig, room, seconds); }
    [[nodiscard]] Readout readout() const { return rig.processor.readout(0); }

    Rig rig;
    FeedbackRoom room{shape};
};

}  // namespace

TEST_CASE("a howl from 3 to 10 dB over the limit is stopped, and stays stopped") {
    const RoomShape shape =
        GENERATE(RoomShape{1, 2, guard_rate, 1, 0.6}, RoomShape{2, 5, guard_rate, 2, 1.2, 0.04},
                 RoomShape{4, 8, guard_rate, 3, 0.4});
    // With rotation no frequency stands out, and the howl starts as a wash of noise.
    const Settings settings = sound(GENERATE("output_rotation=0", "output_rotation=1"));
    const double limit_db = howling_gain_db(settings, shape);
    for (const double over_db : {3.0, 10.0}) {
        for (const bool has_burst : {false, true}) {
            FeedbackRoom room(shape);
            room.gain_db = limit_db + over_db;
            Rig rig(sound("howl_guard=1", settings), quiet_microphones(guard_rate, has_burst),
                    shape.layout());
            const HowlOutcome outcome = watch_howl(rig, room, 30);
            CAPTURE(shape.microphones, settings.output_rotation_hz, over_db, has_burst);
            CHECK(outcome.seconds_above_minus_20 <= 2);
            CHECK(outcome.peak_afterwards_db < -45);
            CHECK(outcome.reduction_db < over_db + 10);
        }
    }
}

TEST_CASE("a howl at full scale stops when the guard is turned on, and returns when it is off") {
    SmallLoop loop(8, sound("howl_guard=0", SmallLoop::settings));
    CHECK(loop.watch(15).seconds_above_minus_20 > 5);
    loop.rig.set("howl_guard=1");
    const HowlOutcome outcome = loop.watch(20);
    CHECK(outcome.seconds_above_minus_20 <= 2);
    CHECK(outcome.peak_afterwards_db < -45);
    loop.rig.set("howl_guard=0");
    CHECK(loop.readout().howl_reduction_db == 0);
    CHECK(loop.watch(15).seconds_above_minus_20 > 5);
}

TEST_CASE("the reverb comes back over minutes, and a howl that returns with it stays quiet") {
    SmallLoop loop(4);
    const double reduction_db = loop.watch(60).reduction_db;
    CHECK(reduction_db >= 5);

    SECTION("the loop is still too hot") {
        CHECK(loop.watch(240).peak_afterwards_db < -45);
        CHECK(loop.readout().howls > 1);
    }
    SECTION("the microphone has been moved") {
        loop.room.gain_db -= 20;
        const double later_db = loop.watch(60).reduction_db;
        CHECK(later_db < reduction_db);
        CHECK(later_db > reduction_db - 3.1);
        CHECK(loop.watch(150).reduction_db == 0);
    }
    SECTION("it is muted") {
        loop.rig.set("mute=1");
        loop.rig.play(120);
        CHECK(loop.readout().howl_reduction_db == Approx(reduction_db));
    }
}

TEST_CASE("a howl that beats, or that something holds below full scale, is stopped too") {
    SECTION("the outputs turn") {
        const Settings turning = sound("output_rotation=1", SmallLoop::settings);
        SmallLoop loop(0, turning);
        loop.room.gain_db = howling_gain_db(sound("howl_guard=0", turning), SmallLoop::shape) + 4;
        const HowlOutcome outcome = loop.watch(40);
        CHECK(outcome.seconds_above_minus_20 == 0);
        CHECK(outcome.peak_afterwards_db < -45);
    }
    // It has settled before the guard is turned on.
    const auto is_stopped = [](SmallLoop& loop) {
        loop.watch(20);
        CHECK(peak(play_in_room(loop.rig, loop.room, 2)) > 0.005);
        loop.rig.set("howl_guard=1");
        return loop.watch(60).reduction_db > 5 &&
               peak(play_in_room(loop.rig, loop.room, 2)) < 0.005;
    };
    SECTION("it is ducked") {
        SmallLoop loop(8, sound("howl_guard=0 duck=20", SmallLoop::settings));
        CHECK(is_stopped(loop));
    }
    SECTION("the preamplifier clips") {
        SmallLoop loop(38, sound("howl_guard=0 gain=-30", SmallLoop::settings));
        loop.room.clip_level = GENERATE(0.8F, 0.4F);
        CHECK(is_stopped(loop));
    }
}

TEST_CASE("a howl is stopped while music plays") {
    for (const Programme& programme : programmes(guard_rate, 1)) {
        SmallLoop loop(8);
        loop.rig.input = [music = played(programme), hiss = loop.rig.input](std::uint64_t frame,
                                                                            std::size_t channel) {
            return 0.1F * music(frame, channel) + hiss(frame, channel);
        };
        CAPTURE(programme.name);
        CHECK(loop.watch(25).reduction_db > 5);
    }
}

TEST_CASE("a loop with 6 dB to spare is not turned down, nor is a frozen tail") {
    for (const Programme& programme : programmes(guard_rate, 2)) {
        SmallLoop loop(-6);
        loop.rig.input = played(programme);
        loop.watch(20);
        loop.rig.set("freeze=1");
        CAPTURE(programme.name);
        CHECK(loop.watch(20).reduction_db == 0);
    }
}

TEST_CASE("the dry sound is turned down only if it howls itself") {
    SmallLoop loop(-10, sound("gain=-20", SmallLoop::settings));
    loop.room.gain_db += 20;
    SECTION("with bypass") {
        loop.rig.set("bypass=1");
        loop.watch(20);
        CHECK(peak(play_in_room(loop.rig, loop.room, 10)) < 0.005);
        CHECK(loop.readout().howl_ceilings.dry < 1);
        loop.rig.set("bypass=0");
        CHECK(loop.readout().howl_reduction_db == 0);
    }
    SECTION("beside a reverb that howls") {
        loop.rig.set("gain=0 mix=0.99");
        CHECK(loop.watch(20).reduction_db > 5);
        CHECK(loop.readout().howl_ceilings.dry == no_ceiling);
    }
}

TEST_CASE("with no loop, music loses at most 1 dB in any 5 s") {
    for (const Programme& programme : programmes(guard_rate, GENERATE(1, 2, 3))) {
        const auto play = [&](const char* words) {
            return Rig(sound(words), played(programme), {.sample_rate = guard_rate}).play(35);
        };
        CAPTURE(programme.name);
        CHECK(worst_loss_db(play("howl_guard=0"), play("howl_guard=1"), guard_rate) <= 1);
    }
}

TEST_CASE("a probe doesn't click, and lets the sound back exactly") {
    // The first swells, which draws a dip. The second clips, which draws a mute.
    const bool clips = GENERATE(false, true);
    const Signal tone = [&, steady = sine(220, 1)](std::uint64_t frame, std::size_t channel) {
        const float seconds = std::min(2.0F, static_cast<float>(frame) / 48000);
        return steady(frame, channel) * (clips ? 0.97F : 0.003F * std::pow(10.0F, seconds));
    };
    const Audio plain = Rig(sound("gain=-20"), tone).play(4);
    const Audio guarded = Rig(sound("gain=-20 howl_guard=1"), tone).play(4);
    CHECK(largest_difference(plain, guarded) > 0);
    CHECK(largest_difference(part(plain, 168000, 24000), part(guarded, 168000, 24000)) == 0);
    const Audio treble = in_band(in_band(guarded, 4000, 23000), 3000, 23500);
    CHECK(20 * std::log10(peak(part(treble, 9600, 170000))) - level_db(guarded) <= -85);
}
