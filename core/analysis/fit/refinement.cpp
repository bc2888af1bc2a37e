#include "core/analysis/fit/refinement.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <utility>

#include "core/analysis/fit/correction.hpp"
#include "core/analysis/fit/early_part.hpp"

namespace ffdn {
namespace {

struct WeightedRate {
    double hz;
    double weight;
};

/// Each rate has delays of its own, and so another tail of the same statistics. A fit to one alone
/// would follow that tail's accidents. The slowest to play comes first, to share the cores evenly.
constexpr auto trial_rates =
    std::to_array<WeightedRate>({{96000, 0.25}, {room_rate, 0.5}, {44100, 0.25}});

constexpr int rounds_before_seeds = 2;
constexpr int rounds_after_seeds = 5;
/// A short tail is the more a matter of chance, and the quicker to play, so it gets more seeds.
constexpr double seconds_for_seeds = 10;
constexpr double most_seeds = 8;

constexpr double outer_octave_weight = 0.1;
/// Makes an error of 0.08 count like one tolerance in every octave.
constexpr double density_weight = 7 / (0.08 * 0.08);

struct Trial {
    FittedSound sound;
    TailStructure structure;
    Tuning corrected;
    double error = 0;
    double expected_error = 0;
};

/// Long enough for the slowest octave to fall by 60 dB.
double trial_seconds(const Target& target) {
    return std::ranges::max(target.judged_decays()) + target.predelay_ms / 1000 + density_seconds;
}

Trial run_trial(const Room& room, const Target& target, const TailStructure& structure,
                const Tuning& tuning, const std::stop_token& stop) {
    Trial trial{.sound = {fitted_settings(room, target, structure, tuning), {}, {}},
                .structure = structure,
                .corrected = {}};
    std::array<Hearing, trial_rates.size()> hearings;
    parallel_for(hearings.size(), 1, [&](std::size_t index, std::size_t) {
        end_if_stopped(stop);
        const auto [rate, weight] = trial_rates[index];
        const auto frames = static_cast<std::size_t>(trial_seconds(target) * rate);
        const Audio audio =
            without_direct_sound(impulse_response(trial.sound.settings, {rate}, frames), rate);
        hearings[index] = {measure_octaves({audio, rate}, stop), weight};
        if (rate != room_rate) return;
        trial.sound.measures = hearings[index].measures;
        trial.sound.density = early_density({audio, rate}, density_seconds);
    });

    const Figure density = density_difference(trial.sound.density, target.density);
    if (density.measured()) {
        trial.error = trial.expected_error = density_weight * density.value * density.value;
    }
    for (std::size_t band = 0; band < band_count; ++band) {
        end_if_stopped(stop);
        const Correction correction =
            correct_octave(band, tuning[band], hearings, target, structure);
        const double weight = is_judged(band) ? 1 : outer_octave_weight;
        trial.corrected[band] = correction.tuning;
        trial.error += weight * correction.error;
        trial.expected_error += weight * correction.expected_error;
    }
    keep_in_range(trial.corrected, target);
    return trial;
}

}  // namespace

FittedSound refine(const Room& room, const Target& target, const TailStructure& structure,
                   const Progress& progress, const std::stop_token& stop) {
    const int other_seeds =
        static_cast<int>(std::min(seconds_for_seeds / trial_seconds(target), most_seeds));
    const double trials = rounds_before_seeds + other_seeds + rounds_after_seeds;
    double done = 0;
    FittedSound best;
    double least_error = std::numeric_limits<double>::infinity();
    const auto attempt = [&](const TailStructure& tail, const Tuning& tuning) {
        Trial trial = run_trial(room, target, tail, tuning, stop);
        if (done == 0 || trial.error < least_error) {
            least_error = trial.error;
            best = std::move(trial.sound);
        }
        ++done;
        if (progress) progress(done / trials);
        return trial;
    };

    Trial latest = attempt(structure, first_tuning(target, structure));
    for (int round = 1; round < rounds_before_seeds; ++round) {
        latest = attempt(structure, latest.corrected);
    }
    const Tuning rough = latest.corrected;
    TailStructure reseeded = structure;
    for (int count = 0; count < other_seeds; ++count) {
        ++reseeded.seed;
        Trial trial = attempt(reseeded, rough);
        if (trial.expected_error < latest.expected_error) latest = std::move(trial);
    }
    for (int round = 0; round < rounds_after_seeds; ++round) {
        latest = attempt(latest.structure, latest.corrected);
    }
    return best;
}

}  // namespace ffdn
