#include "core/analysis/fit/correction.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <vector>

#include "core/analysis/response/bands.hpp"
#include "core/network/linear_algebra.hpp"

namespace ffdn {
namespace {

/// The logarithm of a factor on the decay, and decibels on the tail and on the recorded part.
using Move = std::array<double, 3>;

/// Small enough to be linear, and large enough to step over a decay curve's ripples.
constexpr Move nudges{0.05, 0.5, 0.5};
constexpr Move longest_moves{0.2, 4, 1};

// What is tolerated. Those of times are logarithms of ratios.
constexpr double tolerated_decay = 0.018;
constexpr double tolerated_t20_beside_t30 = 0.08;
constexpr double tolerated_edt = 0.04;
constexpr double tolerated_c80_db = 0.7;
constexpr double tolerated_level_db = 0.4;
constexpr double tolerated_early_change_db = 1.5;
constexpr double tolerated_coherence = 0.05;
/// What a figure counts for that the room has and the trial lacks.
constexpr double unmeasured_error = 10;

/// In units of what is tolerated. 0 where the room has no such figure, and NaN where only the trial
/// has none.
using Misses = std::array<double, 5>;

Misses misses_of(const EnvelopeFigures& trial, std::size_t band, const Target& target) {
    const OctaveTarget& wanted = target.octaves[band];
    const EnvelopeFigures& room = target.measures[band].figures;
    // What stands in for a T30 is also the best guess at it, so both depths aim there.
    const bool has_t30 = wanted.depth == 0;
    const double t20 = has_t30 ? room.decay_seconds[1].value : wanted.decay_seconds;
    Misses misses{std::log(trial.decay_seconds[0].value / wanted.decay_seconds) / tolerated_decay,
                  std::log(trial.decay_seconds[1].value / t20) /
                      (has_t30 ? tolerated_t20_beside_t30 : tolerated_decay),
                  (trial.level_db.value - wanted.level_db - target.gain_db) / tolerated_level_db};
    if (room.edt.measured()) misses[3] = std::log(trial.edt.value / room.edt.value) / tolerated_edt;
    if (room.c80_db.measured()) {
        misses[4] = (trial.c80_db.value - room.c80_db.value) / tolerated_c80_db;
    }
    return misses;
}

/// The envelope as it would be after a move, which gives the slopes without playing anything.
Envelope envelope_after(Envelope envelope, const Move& move, double decay_seconds,
                        const TailStructure& structure) {
    const double db_per_second = 60 / decay_seconds * (1 - std::exp(-move[0]));
    const double growth = db_to_power(db_per_second / envelope.steps_per_second);
    const double early_gain = db_to_power(move[2]);
    double tail_gain = db_to_power(move[1] - db_per_second * structure.start_seconds);
    for (std::size_t step = 0; step < envelope.energy.size(); ++step) {
        const double seconds = envelope.seconds_at(step);
        envelope.energy[step] *= std::lerp(early_gain, tail_gain, structure.share_at(seconds));
        // Far down there is only what leaks from other octaves, which must not be made to grow.
        if (seconds < structure.start_seconds + decay_seconds) tail_gain *= growth;
    }
    return envelope;
}

/// Squared when small, and only linear when large, so that a figure out of reach can't spoil the
/// others.
double robust_square(double miss) { return 2 * (std::sqrt(1 + miss * miss) - 1); }

struct Equation {
    double miss;
    Move slopes;
    double weight;

    [[nodiscard]] double miss_after(const Move& move) const {
        return std::inner_product(slopes.begin(), slopes.end(), move.begin(), miss);
    }
};

/// Reweighted least squares, damped so that what no figure asks for stays as it is.
Move best_move(const std::vector<Equation>& equations) {
    Move move{};
    for (int round = 0; round < 4; ++round) {
        Matrix normal(move.size(), move.size());
        std::vector<double> right(move.size());
        for (std::size_t i = 0; i < move.size(); ++i) {
            normal(i, i) = std::pow(longest_moves[i], -2);
            for (const Equation& equation : equations) {
                const double weight = equation.weight / std::hypot(1, equation.miss_after(move));
                right[i] -= weight * equation.slopes[i] * equation.miss;
                for (std::size_t j = 0; j < move.size(); ++j) {
                    normal(i, j) += weight * equation.slopes[i] * equation.slopes[j];
                }
            }
        }
        const std::vector<double> solved = solve(normal, right);
        for (std::size_t i = 0; i < move.size(); ++i) {
            move[i] = std::clamp(solved[i], -longest_moves[i], longest_moves[i]);
        }
    }
    return move;
}

/// Of the energy whose coherence is measured.
double tail_share_of_late_sound(const Envelope& envelope, const TailStructure& structure) {
    double tail = 0;
    double all = 0;
    for (std::size_t step = 0; step < envelope.energy.size(); ++step) {
        if (envelope.seconds_at(step) < late_sound_seconds) continue;
        tail += envelope.energy[step] * structure.share_at(envelope.seconds_at(step));
        all += envelope.energy[step];
    }
    return all > 0 ? std::max(tail / all, 0.3) : 1;
}

void correct_coherence(Correction& correction, std::size_t band, std::span<const Hearing> hearings,
                       const Target& target, const TailStructure& structure) {
    const Figure& wanted = target.measures[band].coherence;
    const auto miss_of = [&](const Hearing& hearing) {
        const double miss = hearing.measures[band].coherence.value - wanted.value;
        return std::isnan(miss) ? 0 : miss;
    };
    double mean_miss = 0;
    for (const Hearing& hearing : hearings) mean_miss += hearing.weight * miss_of(hearing);
    const double share = tail_share_of_late_sound(hearings[0].measures[band].envelope, structure);
    const double change = std::max(-mean_miss / share, -correction.tuning.coherence);
    correction.tuning.coherence += change;
    for (const Hearing& hearing : hearings) {
        const double miss = miss_of(hearing);
        correction.error += hearing.weight * robust_square(miss / tolerated_coherence);
        correction.expected_error +=
            hearing.weight * robust_square((miss + share * change) / tolerated_coherence);
    }
}

}  // namespace

Correction correct_octave(std::size_t band, const OctaveTuning& tuning,
                          std::span<const Hearing> hearings, const Target& target,
                          const TailStructure& structure) {
    Correction correction{tuning};
    std::vector<Equation> equations{
        {tuning.early_db / tolerated_early_change_db, {0, 0, 1 / tolerated_early_change_db}, 1}};
    for (const Hearing& hearing : hearings) {
        const OctaveMeasures& heard = hearing.measures[band];
        const Misses misses = misses_of(heard.figures, band, target);
        std::array<Misses, nudges.size()> nudged{};
        for (std::size_t i = 0; i < nudges.size(); ++i) {
            Move move{};
            move[i] = nudges[i];
            const Envelope moved =
                envelope_after(heard.envelope, move, tuning.decay_seconds, structure);
            nudged[i] = misses_of(figures_of(moved), band, target);
        }
        for (std::size_t figure = 0; figure < misses.size(); ++figure) {
            const double miss = misses[figure];
            Equation equation{std::isfinite(miss) ? miss : unmeasured_error, {}, hearing.weight};
            for (std::size_t i = 0; i < nudges.size(); ++i) {
                const double slope = (nudged[i][figure] - miss) / nudges[i];
                if (std::isfinite(slope)) equation.slopes[i] = slope;
            }
            equations.push_back(equation);
        }
    }

    const Move move = best_move(equations);
    correction.tuning.decay_seconds *= std::exp(move[0]);
    correction.tuning.tail_db += move[1];
    correction.tuning.early_db += move[2];
    for (const Equation& equation : equations) {
        correction.error += equation.weight * robust_square(equation.miss);
        correction.expected_error += equation.weight * robust_square(equation.miss_after(move));
    }
    correct_coherence(correction, band, hearings, target, structure);
    return correction;
}

}  // namespace ffdn
