// Plays the settings, measures them, and corrects them, until they measure like the room. Not for
// the audio thread.
#pragma once

#include <stop_token>

#include "core/analysis/fit/structure.hpp"
#include "core/analysis/fit/target.hpp"
#include "core/analysis/numerics/parallel.hpp"

namespace ffdn {

/// Settings, and what they measured at 48 kHz.
struct FittedSound {
    Settings settings;
    Measures measures;
    DensityProfile density;
};

/// Also chooses the seed.
FittedSound refine(const Room& room, const Target& target, const TailStructure& structure,
                   const Progress& progress, const std::stop_token& stop);

}  // namespace ffdn
