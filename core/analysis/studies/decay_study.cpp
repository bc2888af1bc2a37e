#include "core/analysis/studies/decay_study.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "core/analysis/matrix/factors.hpp"
#include "core/analysis/matrix/inspection.hpp"
#include "core/analysis/modes/mode_summary.hpp"
#include "core/design/attenuation.hpp"

namespace ffdn {
namespace {

constexpr std::size_t line_count = 4;
constexpr std::array<double, 4> paper_errors{0, 0.02, 0.08, 0.2};

DecayCurve study_curve(bool tilted) {
    Settings settings;
    settings.decay_seconds = 5;
    settings.decay_low = 1;
    settings.decay_high = tilted ? 0.2 : 1;
    settings.crossover_high_hz = 4000;
    return {settings, study_sample_rate};
}

/// From 1000 samples up, with about the given sum.
std::vector<int> main_delays(int sum, Random& random) {
    constexpr int shortest = 1000;
    const double spare = sum - shortest * static_cast<int>(line_count);
    std::vector<int> delays(line_count);
    do {
        std::array<double, line_count> shares{};
        double total = 0;
        for (double& share : shares) total += share = random.uniform(0.1, 1);
        for (std::size_t line = 0; line < line_count; ++line) {
            delays[line] = shortest + static_cast<int>(spare * shares[line] / total);
        }
    } while (!are_coprime(delays));
    return delays;
}

DecayResult run_trial(DecayResult result, std::uint64_t seed, std::size_t trial) {
    Random random(seed, trial * paper_errors.size() + result.stages);
    const Network lossless = decay_study_network(result.stages, 10'000, random);
    const DecayCurve curve = study_curve(result.tilted);
    const Network network = result.attenuation == Attenuation::lumped
                                ? lumped_attenuation(lossless, curve)
                                : attenuated(lossless, curve);
    std::vector<Mode> modes = decompose(network, {.residues = false}).modes;
    result.unconverged = std::ranges::count(modes, false, &Mode::converged);
    std::erase_if(modes, [](const Mode& mode) { return mode.pole.imag() < 0; });
    result.errors = decay_errors(modes, curve, study_sample_rate);
    double largest = 0;
    for (const double error : result.errors) largest = std::max(largest, std::abs(error));
    result.largest_errors = {largest};
    return result;
}

}  // namespace

Network lumped_attenuation(const Network& lossless, const DecayCurve& curve) {
    const GroupDelay delay = group_delay(lossless_filters(lossless));
    GainStage gains;
    FilterStage filters;
    for (std::size_t line = 0; line < lossless.lines(); ++line) {
        const double samples = lossless.delays[line] + delay.left[line] + delay.right[line];
        gains.gains.push_back(curve.gain(samples));
        filters.filters.push_back(curve.filter(samples, curve.all_shelves()));
    }
    Network network = lossless;
    network.feedback.insert(network.feedback.begin(), {gains, filters});
    if (network.input_stage) *network.input_stage += 2;
    return network;
}

Network decay_study_network(int stages, int order, Random& random) {
    Cascade matrix = study_velvet_matrix(line_count, stages, random);
    const auto degree = static_cast<int>(delay_elements(factored_matrix(matrix, line_count)));
    return study_network(main_delays(order - degree, random), std::move(matrix));
}

std::vector<DecayResult> modal_decay_study(const StudyPlan& plan, const Progress& progress) {
    std::vector<DecayResult> results;
    for (const bool tilted : {false, true}) {
        for (const Attenuation attenuation : {Attenuation::lumped, Attenuation::distributed}) {
            for (int stages = 0; stages < std::ssize(paper_errors); ++stages) {
                results.push_back({stages, attenuation, tilted});
                if (attenuation == Attenuation::lumped && !tilted) {
                    results.back().paper_error = paper_errors[stages];
                }
            }
        }
    }
    std::vector<DecayResult> trials(plan.trials * results.size());
    const auto run = [&](std::size_t index, std::size_t /*end*/) {
        trials[index] =
            run_trial(results[index % results.size()], plan.seed, index / results.size());
    };
    parallel_for(trials.size(), 1, run, progress);

    for (std::size_t index = 0; index < trials.size(); ++index) {
        const DecayResult& trial = trials[index];
        DecayResult& result = results[index % results.size()];
        result.largest_errors.push_back(trial.largest_errors[0]);
        result.errors.insert(result.errors.end(), trial.errors.begin(), trial.errors.end());
        result.unconverged += trial.unconverged;
    }
    return results;
}

}  // namespace ffdn
