// The numbers that the fit moves in each octave, and the settings that they stand for. Not for the
// audio thread.
#pragma once

#include <array>
#include <string_view>

#include "core/analysis/fit/structure.hpp"
#include "core/analysis/fit/target.hpp"

namespace ffdn {

/// Each moves one thing alone, which the parameters don't: a longer `decay` starts lower, and
/// `level_bands` acts on the recorded part too.
struct OctaveTuning {
    double decay_seconds = 1;
    /// The tail's power at its start, against that of a tail that decays in 1 s at `late` 0.
    double tail_db = 0;
    /// The recorded part against the room itself.
    double early_db = 0;
    /// The tail's own.
    double coherence = 0;
};

using Tuning = std::array<OctaveTuning, band_count>;

/// A tail with the room's decay, and the energy that the room has after the handover.
Tuning first_tuning(const Target& target, const TailStructure& structure);

/// Draws it back to what the parameters can do, and what is still near the room's decay.
void keep_in_range(Tuning& tuning, const Target& target);

/// The nearest value that the parameter takes, rounded as a person would write it.
double as_written(std::string_view name, double value, double steps_per_unit);

/// Without the recorded part.
Settings tail_settings(const TailStructure& structure, const Tuning& tuning);

}  // namespace ffdn
