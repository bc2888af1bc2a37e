#include "core/analysis/studies/mixing_study.hpp"

#include <array>

#include "core/analysis/response/sorted_density.hpp"
#include "core/api/offline.hpp"
#include "core/matrices/matrix_types.hpp"

namespace ffdn {
namespace {

struct Contender {
    std::string_view key;
    std::string_view description;
    std::optional<double> paper_ratio;
    Cascade (*design)(const MatrixShape&, Random&);
    MatrixShape shape;
    double response_seconds;
};

Cascade paper_velvet_matrix(const MatrixShape& shape, Random& random) {
    return study_velvet_matrix(shape.lines, shape.stages, random);
}

constexpr MatrixShape plain{
    .lines = 4, .unitary = Unitary::random, .stages = 3, .degree = 64, .spread_samples = 25};
constexpr MatrixShape large{.lines = 16, .unitary = Unitary::random};
constexpr MatrixShape velvet{
    .lines = 4, .stages = 2, .spread_samples = 16 * study_samples_per_pulse};

constexpr std::array<Contender, 7> contenders{{
    {"sfm4", "scalar, 4 lines", 1, scalar_matrix, plain, 16},
    {"dfm", "delays of 0 to 12", 0.5, delay_matrix, plain, 16},
    {"ebfm", "64 elemental blocks", 0.2, elemental_matrix, plain, 6},
    {"rdfm", "dense, 3 stages", 0.1, dense_matrix, plain, 6},
    {"vfm", "velvet, 2 stages", 0.1, paper_velvet_matrix, velvet, 6},
    {"sfm16", "scalar, 16 lines", std::nullopt, scalar_matrix, large, 6},
    {own_velvet_key, "our velvet, 2 stages", std::nullopt, velvet_matrix, velvet, 6},
}};

std::vector<int> main_delays(std::size_t lines, Random random) {
    std::vector<int> delays;
    while (delays.size() < lines) {
        delays.push_back(random.integer(1000, 8000));
        if (!are_coprime(delays)) delays.pop_back();
    }
    return delays;
}

struct Outcome {
    double seconds = 0;
    bool mixed = false;
};

/// Within a trial, all types have the same main delays.
Outcome run_trial(std::uint64_t seed, std::size_t trial, std::size_t type) {
    const Contender& contender = contenders[type];
    const std::uint64_t stream = trial * (contenders.size() + 1);
    Random random(seed, stream + 1 + type);
    const Network network = study_network(main_delays(contender.shape.lines, Random(seed, stream)),
                                          contender.design(contender.shape, random));
    const Audio audio = impulse_response(
        network, 0, static_cast<std::size_t>(contender.response_seconds * study_sample_rate));
    const Response response(audio, study_sample_rate);
    // Time counts from the impulse, as in the paper's plots.
    const DensityProfile profile =
        sorted_density_profile(response, response.frames_in(fit_step_seconds));
    return {fit_density(profile).value_or(DensityFit{}).mixing_seconds,
            fitted_mixing_time(profile).measured()};
}

}  // namespace

std::vector<MixingResult> mixing_time_study(const StudyPlan& plan, const Progress& progress) {
    const std::size_t types = contenders.size();
    std::vector<Outcome> outcomes(plan.trials * types);
    const auto run = [&](std::size_t index, std::size_t /*end*/) {
        outcomes[index] = run_trial(plan.seed, index / types, index % types);
    };
    parallel_for(outcomes.size(), 1, run, progress);

    std::vector<MixingResult> results;
    for (std::size_t type = 0; type < types; ++type) {
        const Contender& contender = contenders[type];
        MixingResult result{contender.key, contender.description, contender.paper_ratio};
        for (std::size_t first = 0; first < outcomes.size(); first += types) {
            const Outcome& outcome = outcomes[first + type];
            result.seconds.push_back(outcome.seconds);
            result.ratios.push_back(outcome.seconds / outcomes[first].seconds);
            if (!outcome.mixed) ++result.unmixed;
        }
        results.push_back(std::move(result));
    }
    return results;
}

}  // namespace ffdn
