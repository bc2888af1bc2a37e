#include "core/analysis/response/decay.hpp"

#include <cmath>
#include <numbers>

#include "tests/core/sound/in_band.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/random_designs.hpp"
#include "tests/support/rig.hpp"

using namespace ffdn;
using namespace ffdn::test;

namespace {

Audio response_of(const Settings& settings, double seconds, double rate = 48000) {
    return impulse_response(settings, {rate}, static_cast<std::size_t>(seconds * rate));
}

/// What an octave reads where every frequency decays exactly as the curve says. On a slope that is
/// longer than the curve at the centre, since the band's slow side outlasts the rest.
double designed_t30(const DecayCurve& curve, double centre_hz) {
    constexpr double rate = 1000;
    Energy energy(static_cast<std::size_t>(2 * rate * curve.seconds_at(centre_hz)));
    for (int step = -12; step <= 12; ++step) {
        const double ratio = std::exp2(step / 12.0);
        // The band-pass's power gain, times the width of this step.
        double power = ratio / (1 + std::pow(std::numbers::sqrt2 * (ratio - 1 / ratio), 8));
        const double fall = std::pow(10, -6 / (rate * curve.seconds_at(ratio * centre_hz)));
        for (double& frame : energy) frame += power *= fall;
    }
    return t30(energy, rate).value;
}

void check_octaves(Settings settings, int seeds) {
    const DecayCurve curve(settings, 48000);
    std::array<Energy, octave_centres_hz.size()> pooled;
    for (settings.seed = 1; settings.seed <= seeds; ++settings.seed) {
        const Audio audio = response_of(settings, 0.1 + curve.seconds_at(0));
        for (std::size_t band = 0; band < pooled.size(); ++band) {
            add_energy(pooled[band], octave_energy({audio, 48000}, octave_centres_hz[band]));
        }
    }
    for (std::size_t band = 0; band < pooled.size(); ++band) {
        const double hz = octave_centres_hz[band];
        CAPTURE(hz);
        const double error = t30(pooled[band], 48000).value / designed_t30(curve, hz) - 1;
        CHECK(std::abs(error) <= 0.05);
    }
}

}  // namespace

TEST_CASE("flat decay is within 5% at every common rate") {
    const double rate = GENERATE(44100, 48000, 96000);
    const std::string type = GENERATE("velvet", "scalar");
    const Audio audio = response_of(sound("decay=2 ffm=" + type + bare), 2.5, rate);
    CHECK(std::abs(broadband_decay({audio, rate}).t30.value / 2 - 1) <= 0.05);
}

TEST_CASE("octave T30 follows the designed curve for every type") {
    const std::string type = GENERATE(from_range(generated_types));
    const std::string tilt = GENERATE(as<std::string>(), bare, " decay_low=1.2 decay_high=0.5 ");
    const auto [room, seeds] = GENERATE(std::pair("decay=0.5 size=5 spread=20 stages=2", 10),
                                        std::pair("decay=3", 3), std::pair("decay=20", 1));
    CAPTURE(type, tilt, room);
    check_octaves(sound("degree=16 ffm=" + type + tilt + room), seeds);
}

TEST_CASE("octave T30 follows ten uneven bands") {
    check_octaves(sound("decay=3 decay_bands=1.5,1.4,1.3,1.1,1,1.1,0.9,0.8,0.65,0.5" + bare), 3);
}

TEST_CASE("every band that is raised alone rings as long as it is asked to") {
    const double rate = GENERATE(44100, 48000, 96000);
    const double multiple = GENERATE(1.5, 2.0, 4.0);
    for (std::size_t band = 0; band < band_count; ++band) {
        Settings settings = sound("decay=2" + bare);
        settings.decay_bands[band] = multiple;
        const DecayCurve curve(settings, rate);
        CAPTURE(rate, multiple, band);
        CHECK(curve.seconds_at(band_hz(static_cast<double>(band))) ==
              Approx(2 * multiple).epsilon(0.1));
    }
}

TEST_CASE("a raised 1 kHz band rings as long as its neighbours do") {
    const auto t30_of_raised = [](std::size_t band) {
        Settings settings = sound("decay=1" + bare);
        settings.decay_bands[band] = 4;
        const Audio audio = response_of(settings, 5);
        return t30(octave_energy({audio, 48000}, band_hz(static_cast<double>(band))), 48000).value;
    };
    const double middle = t30_of_raised(5);
    CHECK(middle == Approx(t30_of_raised(4)).epsilon(0.1));
    CHECK(middle == Approx(t30_of_raised(6)).epsilon(0.1));
}

TEST_CASE("modulation moves the tail, and neither dulls it nor changes its decay") {
    const std::string type = GENERATE("velvet", "scalar");
    const Settings still = sound("decay=2 ffm=" + type + bare);
    const Settings moving = sound("modulation=1 modulation_rate=5", still);
    check_octaves(moving, 4);

    const Audio before = response_of(still, 1.5);
    const Audio after = response_of(moving, 1.5);
    const auto late_treble_db = [](const Audio& audio) {
        return level_db(part(in_band(audio, 12000, 20000), 24000, 48000));
    };
    CHECK(late_treble_db(after) == Approx(late_treble_db(before)).margin(0.5));
    CHECK(largest_difference(before, after) > 0.2 * peak(before));
}

TEST_CASE("settings at the ends of all ranges stay finite and die away") {
    Random random(6);
    for (int trial = 0; trial < 60; ++trial) {
        Settings settings = extreme_settings(random);
        const double rate = std::array{8000, 8000, 22050, 48000, 192000}[trial % 5];
        Rig rig(settings, noise(1), {.sample_rate = rate, .limit = false});
        CAPTURE(trial, rate);
        CHECK(peak(rig.play(0.2)) < 100);
        rig.input = silence();
        const double early = std::max(level_db(rig.play(0.7)), level_db(rig.play(0.7)));
        // The slowest legal decay, 1600 s, takes minutes to show, so here it must only not grow.
        const double slowest = DecayCurve(settings, rate).longest_seconds();
        const Audio late = rig.play(1.5);
        CHECK(peak(late) < 100);
        CHECK(level_db(part(late, late[0].size() / 2, late[0].size() / 2)) <=
              early + (slowest < 2 ? -10 : 2));
    }
}
