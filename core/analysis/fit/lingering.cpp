// Within one octave the two look alike: a level stretch, and then a fall. But a fade bends every
// octave down at the same time, so the fall is the room's if another octave goes on as before.
#include "core/analysis/fit/lingering.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "core/analysis/numerics/statistics.hpp"
#include "core/analysis/response/bands.hpp"

namespace ffdn {
namespace {

/// The level at each step, averaged over enough time to steady the lowest octave.
std::vector<double> steadied_levels_db(const Envelope& envelope) {
    std::vector<double> levels =
        moving_means(envelope.energy, static_cast<std::size_t>(0.1 * envelope.steps_per_second));
    std::ranges::transform(levels, levels.begin(), power_to_db);
    return levels;
}

struct Fall {
    std::size_t begin;
    std::size_t end;
    double db_per_step;
};

/// The first 30 dB under the level stretch, if the sound falls there at one rate, as a decay does.
/// Most fades get steeper and steeper.
std::optional<Fall> even_fall_from(double level_db, std::span<const double> levels) {
    const auto last_above = [&](double drop_db) {
        std::size_t step = levels.size();
        while (step > 0 && levels[step - 1] < level_db - drop_db) --step;
        return step;
    };
    const std::size_t upper_steps = last_above(25) - last_above(10);
    const std::size_t lower_steps = last_above(40) - last_above(25);
    if (last_above(40) == levels.size() || upper_steps >= 2 * lower_steps) return {};
    const std::size_t steps_in_10_db = (upper_steps + lower_steps) / 3;
    if (steps_in_10_db == 0 || steps_in_10_db >= last_above(10)) return {};
    return Fall{last_above(10) - steps_in_10_db, last_above(30),
                10 / static_cast<double>(steps_in_10_db)};
}

bool goes_on_as_before(std::span<const double> levels, const Fall& fall) {
    // Only an octave that keeps this near to its lines has slopes that can be trusted.
    constexpr double most_deviation_db = 1;
    LineFit before;
    LineFit after;
    for (std::size_t step = fall.begin / 2; step < fall.end; ++step) {
        (step < fall.begin ? before : after).add(static_cast<double>(step), levels[step]);
    }
    return before.deviation() < most_deviation_db && after.deviation() < most_deviation_db &&
           std::abs(after.slope() - before.slope()) < fall.db_per_step / 4;
}

bool lingers(const Measures& measures, std::size_t band, double level_db) {
    const auto fall = even_fall_from(level_db, steadied_levels_db(measures[band].envelope));
    if (!fall) return false;
    for (std::size_t other = first_judged_band; other <= last_judged_band; ++other) {
        if (goes_on_as_before(steadied_levels_db(measures[other].envelope), *fall)) return true;
    }
    return false;
}

}  // namespace

void measure_lingering_octaves(Measures& measures) {
    for (std::size_t band = first_judged_band; band <= last_judged_band; ++band) {
        OctaveMeasures& octave = measures[band];
        if (octave.figures.decay_seconds.front().measured()) continue;
        const Envelope& envelope = octave.envelope;
        const auto level = find_truncation(envelope.energy, envelope.steps_per_second).noise_power;
        if (!level || !lingers(measures, band, power_to_db(*level))) continue;
        const EnvelopeFigures again = figures_of(envelope, *level * db_to_power(-20));
        if (again.decay_seconds.front().measured()) octave.figures = again;
    }
}

}  // namespace ffdn
