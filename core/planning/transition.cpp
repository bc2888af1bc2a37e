#include "core/planning/transition.hpp"

#include <algorithm>
#include <cmath>

#include "core/design/decay_curve.hpp"
#include "core/design/main_delays.hpp"
#include "core/parameters/changes.hpp"

namespace ffdn {
namespace {

/// A tail falls by 60 dB in its decay time, which is by so many factors of e in power.
constexpr double time_constants_per_decay = 13.8;

double power_of(double level_db) { return std::pow(level_gain(level_db), 2); }

/// The share of a sound's power that is in its tail, and not in its reflections.
double tail_share(const Settings& settings) {
    const double early = power_of(settings.early_db);
    return early == 0 ? 1 : 1 - early / (early + power_of(settings.late_db));
}

Transition::Kind kind_of_change(const Settings& before, const Settings& after) {
    using enum Change;
    if (differ_in({predelay, tuning, structure}, before, after)) return Transition::Kind::loop;
    return before != after ? Transition::Kind::output : Transition::Kind::none;
}

/// The most power that the levels which were asked for can add, as a multiple.
double intended_rise(const Settings& before, const Settings& after) {
    const auto power = [](const Settings& settings) {
        return std::pow(10, settings.early_db / 10) + std::pow(10, settings.late_db / 10);
    };
    double band_db = 0;
    for (std::size_t band = 0; band < band_count; ++band) {
        band_db = std::max(band_db, after.level_bands_db[band] - before.level_bands_db[band]);
    }
    const double shelf_db = std::max({0.0, after.level_low_db - before.level_low_db,
                                      after.level_high_db - before.level_high_db});
    const double duck_db = std::max(0.0, before.duck_db - after.duck_db);
    return std::max(1.0, power(after) / power(before)) *
           std::pow(10, (band_db + shelf_db + duck_db) / 10);
}

}  // namespace

Transition plan_transition(const Transition& previous, const Settings& before,
                           const Settings& after, double lag_seconds, double sample_rate) {
    // A third of the decay time takes the old sound down by 20 dB.
    const double dying_seconds = DecayCurve(after, sample_rate).longest_seconds() / 3;
    return {.kind = kind_of_change(before, after),
            .intended_rise = static_cast<float>(intended_rise(before, after)),
            .takes_input = !after.freeze,
            .settling_seconds = 2 * std::max(lag_seconds, previous.lag_seconds) + dying_seconds,
            .lag_seconds = lag_seconds,
            .build_up_seconds = after.decay_seconds / time_constants_per_decay};
}

double mean_arrival_seconds(const Settings& settings) {
    const double tail_seconds = settings.late_delay_ms / 1000 +
                                settings.size_metres / speed_of_sound +
                                settings.decay_seconds / time_constants_per_decay;
    return settings.predelay_ms / 1000 + tail_share(settings) * tail_seconds;
}

double correlation(const Settings& first, Settings second) {
    // Two tails are modulated out of step, so they part after their first few passes.
    const double tails = likeness_in({Change::structure, Change::predelay}, first, second) *
                         (first.modulation > 0 || second.modulation > 0 ? 0.5 : 1);
    second.late_delay_ms = first.late_delay_ms;  // The reflections don't wait for it.
    const bool is_same_room =
        first.recorded == second.recorded &&
        (first.seed == second.seed || first.early_type == EarlyType::recorded);
    const double early =
        is_same_room ? likeness_in({Change::reflections, Change::predelay}, first, second) : 0;
    return tails * std::sqrt(tail_share(first) * tail_share(second)) +
           early * std::sqrt((1 - tail_share(first)) * (1 - tail_share(second)));
}

}  // namespace ffdn
