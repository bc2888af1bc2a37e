#include <cmath>
#include <numbers>

#include "core/design/filters.hpp"
#include "core/network/evaluate.hpp"
#include "core/network/validate.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/random_designs.hpp"
#include "tests/support/rig.hpp"

using namespace ffdn;
using namespace ffdn::test;

namespace {

std::size_t filter_sections(const Network& network) {
    std::size_t sections = 0;
    for (const Stage& stage : network.feedback) {
        if (const auto* filters = std::get_if<FilterStage>(&stage))
            sections += filters->filters[0].size();
    }
    return sections;
}

}  // namespace

TEST_CASE("the loop gain stays below 1 at every frequency") {
    Random random(4);
    for (int trial = 0; trial < 120; ++trial) {
        Settings settings = trial % 2 == 0 ? extreme_settings(random) : random_settings(random);
        settings.lines = std::min(settings.lines, 8);
        settings.degree = std::min(settings.degree, 16);
        const double rate = std::array{8000, 44100, 192000}[trial % 3];
        const Network network = design_network(settings, {rate});
        CAPTURE(trial);
        REQUIRE_FALSE(find_fault(network));
        CHECK(peak_gain(network.feedback, network.lines()) < 1);
    }
}

TEST_CASE("flat decay needs no filter, and flat bands add none") {
    CHECK(filter_sections(design_network(sound(bare), {})) == 0);
    CHECK(filter_sections(design_network(sound("decay_bands=2,2,2,2,2,2,2,2,2,2" + bare), {})) ==
          0);
    CHECK(filter_sections(design_network(sound("ffm=scalar"), {})) == 2);
}

TEST_CASE("the curve has the decay times that the parameters name") {
    const DecayCurve three(
        sound("decay=2 decay_low=2 decay_high=0.25 crossover_low=100 crossover_high=8000"), 48000);
    CHECK(three.seconds_at(20) == Approx(4).epsilon(0.01));
    CHECK(three.seconds_at(900) == Approx(2).epsilon(0.01));
    CHECK(three.seconds_at(20000) == Approx(0.5).epsilon(0.01));

    const Settings uneven = sound("decay=2 decay_bands=1.5,1.4,1.2,1,1.1,1,0.9,0.7,0.5,0.3" + bare);
    const DecayCurve ten(uneven, 48000);
    for (std::size_t band = 0; band < band_count; ++band) {
        CHECK(ten.seconds_at(31.25 * std::exp2(band)) ==
              Approx(2 * uneven.decay_bands[band]).epsilon(0.05));
    }
}

TEST_CASE("the cuts are 3 dB down at their corners, and absent when off") {
    const Filter filter = cuts(sound("low_cut=100 high_cut=9000"), 48000);
    const auto power = [&](double hz) {
        return power_gain(filter, 2 * std::numbers::pi * hz / 48000);
    };
    CHECK(power(100) == Approx(0.5).epsilon(0.01));
    CHECK(power(1000) == Approx(1).epsilon(0.01));
    CHECK(power(9000) == Approx(0.5).epsilon(0.01));
    CHECK(cuts(sound(bare), 48000).empty());
}
