// What the fit aims at: the room's figures, with those that it doesn't show filled in. Not for the
// audio thread.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <stop_token>
#include <string>
#include <vector>

#include "core/analysis/fit/measures.hpp"
#include "core/analysis/fit/room.hpp"

namespace ffdn {

/// The echo density is reported for this long.
inline constexpr double density_seconds = 0.2525;

struct OctaveTarget {
    /// Which of `decay_depths_db` the room allows. Nothing where the decay is the neighbours'.
    std::optional<std::size_t> depth;
    double decay_seconds = 0;
    double level_db = 0;
};

struct Target {
    /// Without the direct sound.
    Audio heard;
    Measures measures;
    std::array<OctaveTarget, band_count> octaves;
    /// What brings the room to the loudness of the other presets.
    double gain_db = 0;
    /// A silence after the direct sound that is too long to keep among the reflections.
    double predelay_ms = 0;
    /// When the middle one of the octaves is lost in the noise.
    double end_seconds = 0;
    DensityProfile density;
    std::vector<std::string> notes;

    /// The mean of 500 Hz and 1 kHz, as is usual.
    [[nodiscard]] double mid_decay_seconds() const;
    [[nodiscard]] std::vector<double> judged_decays() const;
};

/// Throws NotARoom if too few octaves decay, or FitStopped.
Target target_of(const Room& room, const std::stop_token& stop);

}  // namespace ffdn
