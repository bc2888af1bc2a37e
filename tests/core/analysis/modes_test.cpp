#include "core/analysis/modes/modes.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <stdexcept>

#include "core/analysis/modes/mode_summary.hpp"
#include "core/analysis/numerics/statistics.hpp"
#include "core/analysis/studies/decay_study.hpp"
#include "core/analysis/studies/study_networks.hpp"
#include "core/design/design.hpp"
#include "core/matrices/matrix_types.hpp"
#include "core/matrices/unitary.hpp"
#include "core/network/evaluate.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/matrix_types.hpp"

using namespace ffdn;

namespace {

constexpr int length = 400;

/// The response by plain recursion over the expanded matrix, which shares no code with the solver.
std::vector<double> simulate(const Network& network, std::size_t input, std::size_t output) {
    const std::size_t lines = network.lines();
    const std::span<const Stage> stages = network.feedback;
    const FirStage loop = expand(stages, lines, length);
    const FirStage entry = expand(stages.subspan(network.input_position()), lines, length);
    const int late = network.output_delays.empty() ? 0 : network.output_delays[output];
    Matrix leaving(length, lines);
    std::vector<double> response(length);
    for (int n = 0; n + late < length; ++n) {
        for (std::size_t to = 0; to < lines; ++to) {
            response[n + late] += network.output_gains(output, to) * leaving(n, to);
            if (n + network.delays[to] >= length) continue;
            double& sum = leaving(n + network.delays[to], to);
            for (std::size_t from = 0; from < lines; ++from) {
                sum += entry.taps[n](to, from) * network.input_gains(from, input);
                for (int k = 0; k <= n; ++k) sum += loop.taps[k](to, from) * leaving(n - k, from);
            }
        }
    }
    return response;
}

ModalDecomposition check_resynthesis(const Network& network, const ModeRequest& request = {}) {
    ModalDecomposition result = decompose(network, request);
    const std::vector<double> response = simulate(network, request.input, request.output);
    REQUIRE(result.first_sample < length / 2);
    double error = 0;
    double peak = 0;
    for (auto n = result.first_sample; n < length; ++n) {
        const double difference = std::abs(resynthesize(result.modes, n) - response[n]);
        if (!(difference <= error)) error = difference;
        peak = std::max(peak, std::abs(response[n]));
    }
    CHECK(std::ranges::all_of(result.modes, &Mode::converged));
    CHECK(error <= 1e-7 * peak);
    return result;
}

Network small_network(Cascade stages) {
    Random random(5);
    stages.emplace_back(MatrixStage{unitary_matrix(Unitary::random, 3, random)});
    stages.emplace_back(GainStage{{0.9, 0.95, 0.85}});
    return study_network({23, 31, 17}, std::move(stages));
}

}  // namespace

TEST_CASE("A comb filter has the roots of its gain for poles") {
    const auto modes = decompose(study_network({100}, {GainStage{{0.5}}})).modes;
    REQUIRE(modes.size() == 100);
    for (int k = 0; k < 100; ++k) {
        const Complex root = std::polar(std::pow(0.5, 0.01), std::numbers::pi * (k - 49) / 50);
        CHECK(std::abs(modes[k].pole - root) < 1e-14);
        CHECK(std::abs(modes[k].residue - 0.02) < 1e-9);
    }
    CHECK(modes[50].frequency_hz(48000) == Approx(480));
    CHECK(modes[50].t60_seconds(48000) == Approx(100 / 48000.0 * 3 / std::log10(2)));
}

TEST_CASE("Poles and residues give back the response with every kind of stage") {
    const Biquad shelf{0.8, -0.5, 0.1, -0.7, 0.15};
    const Biquad one_pole{0.6, 0, 0, -0.4, 0};
    const Biquad low_pass{0.2, 0.4, 0.2, -0.4, 0.2};
    const Biquad outside_zero{0.2, 0.7, 0, -0.1, 0};
    Random random(2);
    const Cascade dense = dense_matrix({.lines = 3, .stages = 2}, random);
    FirStage general{{Matrix(3, 3), Matrix(3, 3), Matrix(3, 3)}};
    for (Matrix& tap : general.taps) {
        for (double& value : tap.values()) value = 0.25 * random.gaussian();
    }
    const std::vector<Cascade> cascades{
        dense,
        {expand(dense, 3, 9)},
        {general},
        {ElementalStage{{0.6, 0, 0.8}, 0.99}, ElementalStage{{0.5, 0.5, 0.5}}},
        {AllpassStage{{5, 7, 3}, {0.6, -0.7, 0}}},
        {AllpassStage{{5, 7, 3}, {0.6, -0.7, 0.5}, {0.9, 1, 0.9}, {{shelf}, {one_pole}, {}}}},
        {FilterStage{{{shelf}, {shelf}, {shelf, one_pole}}}},
        {FilterStage{{{low_pass}, {outside_zero}, {{0, 0.5, 0.2, 0, 0}}}}},
        {GainStage{{1, 0, 1}}},
        {MatrixStage{Matrix(3, 3, 0.33)}},
    };
    const std::size_t index = GENERATE(range(0, 10));
    Network network = small_network(cascades.at(index));
    network.input_stage = GENERATE(0, 1, 3);
    CAPTURE(index, network.input_stage.value_or(0));
    check_resynthesis(network);
}

TEST_CASE("A filter may be of higher order than the main delay") {
    const Biquad resonator{0.2, 0, 0, -0.9, 0.5};
    CHECK(check_resynthesis(study_network({1}, {FilterStage{{{resonator}}}})).modes.size() == 2);
}

TEST_CASE("A network with no feedback has no modes") {
    const ModalDecomposition result = check_resynthesis(small_network({GainStage{{0, 0, 0}}}));
    CHECK(result.modes.empty());
    CHECK(result.first_sample > 31);
}

TEST_CASE("Repeated poles share their residue") {
    const Network combs = study_network({6, 12, 18, 24}, {MatrixStage{Matrix::identity(4)}});
    const auto modes = check_resynthesis(combs).modes;
    CHECK(modes.size() == 60);
    CHECK(std::ranges::count(modes, 4U, &Mode::multiplicity) == 24);
    CHECK(std::isinf(modes[0].t60_seconds(48000)));
}

TEST_CASE("Generated networks decompose, from any input to any output") {
    Settings settings;
    settings.ffm = GENERATE(from_range(test::generated_matrix_types));
    settings.lines = 4;
    settings.stages = 2;
    settings.degree = 8;
    settings.spread_ms = 4;
    settings.size_metres = 2;
    settings.decay_seconds = 0.5;
    settings.crossover_high_hz = 2000;
    CAPTURE(settings.ffm);
    Network network = design_network(settings, {.sample_rate = 8000});
    network.output_delays = {0, 3};
    const auto result = check_resynthesis(network, {.input = 1, .output = 1});
    CHECK(result.first_sample == 4);
}

TEST_CASE("A summary counts the poles that did not converge, and leaves them out of its figures") {
    Settings settings;
    settings.decay_seconds = 2;
    settings.decay_low = settings.decay_high = 1;
    const auto pole = [](double t60) { return std::polar(std::pow(1e-3, 1 / (t60 * 48000)), 1.0); };
    const std::vector<Mode> modes{{.pole = pole(2)},
                                  {.pole = pole(2.2)},
                                  {.pole = pole(9), .converged = false},
                                  {.pole = 0.5, .from_filter = true}};
    const ModeSummary summary = summarize(modes, DecayCurve(settings, 48000), 48000);
    CHECK(summary.unconverged == 1);
    CHECK(summary.from_filters == 1);
    CHECK(summary.off_target == 1);
    CHECK(summary.whole.t60_seconds.least == Approx(2));
    CHECK(summary.whole.error.most == Approx(0.1));
}

TEST_CASE("A network too large to finish is refused, with the limit") {
    const Network huge = study_network({600'000}, {GainStage{{0.5}}});
    CHECK_THROWS_AS(decompose(huge), std::length_error);
}

TEST_CASE("Lumped attenuation spreads the decay as the matrix grows, and ours does not") {
    const std::array<double, 4> lumped_errors{0, 0.02, 0.08, 0.33};
    for (const DecayResult& result : modal_decay_study({.trials = 3})) {
        CAPTURE(result.stages, result.attenuation, result.tilted, result.largest_errors);
        CHECK(result.unconverged == 0);
        CHECK(result.errors.size() / 3 > 4990);
        if (result.attenuation == Attenuation::distributed) {
            CHECK(std::ranges::max(result.largest_errors) < (result.tilted ? 0.05 : 1e-6));
        } else if (!result.tilted) {
            CHECK(quantile(result.largest_errors, 0.5) ==
                  Approx(lumped_errors.at(result.stages)).epsilon(0.2).margin(1e-6));
        }
    }
}
