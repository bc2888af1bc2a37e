#include <cmath>

#include "core/parameters/values.hpp"
#include "tests/core/room/measures.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/random_designs.hpp"

using namespace ffdn;
using namespace ffdn::test;

namespace {

/// A short room, a long one, and one such as `ffdn fit` makes.
std::vector<Settings> three_presets() {
    Random random(16);
    Settings fitted = sound(
        "spillover=on decay=1.5 size=15 stages=2 spread=20 late_delay=60 early=-2 late=-4 "
        "decay_bands=1.4,1.1,1.3,0.9,1,1.2,0.8,1.1,0.7,0.5 level_bands=3,5,2,0,0,-1,-3,-6,-9,-12 "
        "width_bands=0,0.2,0.4,0.7,1,1,1,1,1,1");
    fitted.recorded = random_recording(2, random);
    fitted.early_type = EarlyType::recorded;
    return {sound("spillover=on decay=0.3 size=3 lines=8 spread=12 low_cut=200 early=-3"),
            sound("spillover=on decay=7 size=55 predelay=80 high_cut=5000 late=3"), fitted};
}

void load(Rig& rig, const Settings& preset) {
    rig.set(with_preset(rig.settings, preset), {.is_preset = true});
}

/// Noise within these seconds, and silence around them.
Signal burst(double from, double to) {
    return [=](std::uint64_t frame, std::size_t channel) {
        const double seconds = static_cast<double>(frame) / 48000;
        return seconds >= from && seconds < to ? noise()(frame, channel) : 0.0F;
    };
}

}  // namespace

TEST_CASE("with spillover the old tail goes on as it was, and new input gets the new sound") {
    const std::vector<Settings> presets = three_presets();
    for (const Settings& old : presets) {
        for (const Settings& next : presets) {
            if (&old == &next) continue;
            const Signal both = [](std::uint64_t frame, std::size_t channel) {
                return burst(0, 0.3)(frame, channel) + burst(0.5, 0.6)(frame, channel);
            };
            Rig rig(old, both);
            rig.play(0.32);
            load(rig, next);

            Audio expected = part(Rig(old, burst(0, 0.3)).play(1.32), 15360, 48000);
            const Audio fresh = part(Rig(next, burst(0.5, 0.6)).play(1.32), 15360, 48000);
            for (std::size_t side = 0; side < 2; ++side) {
                std::ranges::transform(expected[side], fresh[side], expected[side].begin(),
                                       std::plus());
            }
            CAPTURE(old.decay_seconds, next.decay_seconds);
            CHECK(largest_difference(rig.play(1), expected) < 1e-6);

            Rig held(old, sine(220, 0.05F));
            const Audio lead = held.play(0.8);
            load(held, next);
            const Audio output = joined(lead, held.play(0.6));
            const Audio treble =
                part(in_band(in_band(output, 4000, 23000), 3000, 23500), 36000, 28000);
            CHECK(20 * std::log10(peak(treble)) - level_db(output) <= -85);
        }
    }
}

TEST_CASE("an edit, or a preset with spillover off, changes what is ringing") {
    const std::vector<Settings> presets = three_presets();
    Rig rig(presets[1], burst(0, 0.3));
    rig.play(0.5);
    if (GENERATE(true, false)) {
        rig.set(presets[0]);
    } else {
        rig.set("spillover=off");
        load(rig, presets[0]);
    }
    rig.play(1.5);
    CHECK(level_db(rig.play(0.1)) < -120);
}

TEST_CASE("of many old sounds the quietest go first, and freeze and clear reach them all") {
    const std::vector<Settings> presets = three_presets();
    Rig rig(presets[1], burst(0, 0.3));
    Rig alone(presets[1], burst(0, 0.3));
    rig.play(0.7);
    alone.play(1.7);
    rig.input = noise(1e-4F);
    for (std::size_t change = 0; change < 100; ++change) {
        load(rig, presets[change % 2 * 2]);
        rig.play(0.01);
    }
    const double ringing_db = level_db(rig.play(0.3));
    CHECK(ringing_db == Approx(level_db(alone.play(0.3))).margin(0.1));

    rig.set("freeze=on");
    rig.play(2);
    CHECK(level_db(rig.play(0.3)) == Approx(ringing_db).margin(3));

    // What `panic` does.
    rig.set("freeze=off mute=on");
    rig.trigger(Trigger::clear);
    rig.play(0.04);
    CHECK(peak(rig.play(0.5)) == 0);
}
