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

TEST_CASE("smooth bands take fewer shelves than uneven ones") {
    const auto shelves = [](const std::string& bands) {
        return DecayCurve(sound("decay_bands=" + bands + bare), 48000).shelves();
    };
    CHECK(shelves("1.4,1.1,1.3,0.9,1,1.2,0.8,1.1,0.7,0.5") == 9);
    CHECK(shelves("1,1,1,1,1,1,0.95,0.85,0.7,0.5") <= 6);
}

TEST_CASE("an inner stage leaves shelves to the main delays only where its paths keep their loss") {
    const double decay = GENERATE(0.5, 1.0, 2.4);
    Settings settings = sound("decay_bands=1.2,1.2,1.1,1,1,1,0.9,0.8,0.7,0.6");
    settings.decay_seconds = decay;
    const DecayCurve curve(settings, 48000);
    const Cascade cascade = design_network(settings, {}).feedback;
    std::size_t longest = 0;
    for (std::size_t k = 0; k < cascade.size(); ++k) {
        if (std::holds_alternative<DelayStage>(cascade[k])) longest = k;
    }
    const std::vector<int>& delays = std::get<DelayStage>(cascade[longest]).samples;
    const std::vector<Filter>& filters = std::get<FilterStage>(cascade[longest + 2]).filters;
    if (decay > 2) CHECK(filters[0].size() < curve.shelves());

    // The power through the stage, with the mean of what it lacks made good, as the main delays do.
    for (const double hz : {60, 250, 1000, 4000, 8000, 16000}) {
        const double angle = 2 * std::numbers::pi * hz / 48000;
        double own = 0;
        double exact = 0;
        double lacking = 1;
        for (std::size_t i = 0; i < delays.size(); ++i) {
            const double loss = std::pow(curve.gain(delays[i]), 2);
            const double has = power_gain(filters[i], angle);
            const double needs = power_gain(curve.filter(delays[i], curve.all_shelves()), angle);
            own += loss * has;
            exact += loss * needs;
            lacking *= std::pow(needs / has, 1 / static_cast<double>(delays.size()));
        }
        CAPTURE(decay, hz);
        CHECK(std::abs(10 * std::log10(own * lacking / exact)) < 0.4);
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
