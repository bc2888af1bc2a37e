#include "core/analysis/fit/tuning.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/analysis/response/bands.hpp"
#include "core/parameters/table.hpp"

namespace ffdn {
namespace {

/// Any nearer to mono, and the recorded part's sides would need too great a correction.
constexpr double most_coherence = 0.99;
constexpr double most_early_change_db = 3;

/// The inverse of `narrowing`, for two outputs.
double width_for(double coherence) {
    const double side_over_mid = std::sqrt((1 - coherence) / (1 + coherence));
    return side_over_mid * std::numbers::sqrt2 / (1 + side_over_mid * (std::numbers::sqrt2 - 1));
}

/// The share of the room's energy that falls to the tail.
double late_share(const Target& target, std::size_t band, const TailStructure& structure) {
    const OctaveTarget& octave = target.octaves[band];
    const double middle_seconds =
        (structure.start_seconds + structure.end_seconds()) / 2 - target.predelay_ms / 1000;
    if (!octave.depth) return db_to_power(-60 * middle_seconds / octave.decay_seconds);
    const Envelope& envelope = target.measures[band].envelope;
    double early = 0;
    for (std::size_t step = 0; step < envelope.energy.size(); ++step) {
        early += envelope.energy[step] * (1 - structure.share_at(envelope.seconds_at(step)));
    }
    return std::max(1 - early / db_to_power(octave.level_db), 0.003);
}

/// The level that stands for the tail as a whole, so that `level_bands` is left with its shape.
double common_level_db(const Bands& levels_db) {
    const auto judged = std::span(levels_db).first(last_judged_band + 1).subspan(first_judged_band);
    const auto [lowest, highest] = std::ranges::minmax(judged);
    const Parameter& bands = parameter_named("level_bands");
    return std::max(std::min(levels_db[kilohertz_band], lowest - bands.minimum),
                    highest - bands.maximum);
}

}  // namespace

Tuning first_tuning(const Target& target, const TailStructure& structure) {
    Tuning tuning;
    double coherence = 0;
    for (std::size_t band = band_count; band-- > 0;) {
        const OctaveTarget& octave = target.octaves[band];
        const Figure& measured = target.measures[band].coherence;
        if (measured.measured()) coherence = measured.value;
        const double share = late_share(target, band, structure);
        tuning[band] = {.decay_seconds = octave.decay_seconds,
                        .tail_db = octave.level_db + target.gain_db +
                                   power_to_db(share / wet_power / octave.decay_seconds),
                        .coherence = coherence};
    }
    keep_in_range(tuning, target);
    return tuning;
}

void keep_in_range(Tuning& tuning, const Target& target) {
    for (std::size_t band = 0; band < band_count; ++band) {
        OctaveTuning& octave = tuning[band];
        const double wanted = target.octaves[band].decay_seconds;
        const double reach = is_judged(band) ? 2 : 1.2;
        octave.decay_seconds = std::clamp(octave.decay_seconds, wanted / reach, wanted * reach);
        octave.early_db = std::clamp(octave.early_db, -most_early_change_db, most_early_change_db);
        octave.coherence = std::clamp(octave.coherence, 0.0, most_coherence);
    }
}

double as_written(std::string_view name, double value, double steps_per_unit) {
    const Parameter& parameter = parameter_named(name);
    // Adding 0 turns -0 into 0.
    return std::clamp(std::round(value * steps_per_unit) / steps_per_unit + 0.0, parameter.minimum,
                      parameter.maximum);
}

Settings tail_settings(const TailStructure& structure, const Tuning& tuning) {
    Settings settings = structure.settings();
    settings.decay_seconds = as_written("decay", tuning[kilohertz_band].decay_seconds, 1000);
    // The design keeps the tail's mid-band energy, so a longer one starts lower.
    Bands levels_db{};
    for (std::size_t band = 0; band < band_count; ++band) {
        levels_db[band] = tuning[band].tail_db + power_to_db(settings.decay_seconds);
    }
    settings.late_db = as_written("late", common_level_db(levels_db), 100);
    for (std::size_t band = 0; band < band_count; ++band) {
        const OctaveTuning& octave = tuning[band];
        settings.decay_bands[band] =
            as_written("decay_bands", octave.decay_seconds / settings.decay_seconds, 1000);
        settings.level_bands_db[band] =
            as_written("level_bands", levels_db[band] - settings.late_db, 100);
        settings.width_bands[band] = as_written("width_bands", width_for(octave.coherence), 1000);
    }
    return settings;
}

}  // namespace ffdn
