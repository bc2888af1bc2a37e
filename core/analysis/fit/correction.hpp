// One Gauss-Newton step of one octave's tuning, from what a trial measured. Not for the audio
// thread.
#pragma once

#include <cstddef>
#include <span>

#include "core/analysis/fit/tuning.hpp"

namespace ffdn {

/// The same settings as played at one sample rate.
struct Hearing {
    Measures measures;
    /// Those of a trial add up to 1.
    double weight = 1;
};

struct Correction {
    OctaveTuning tuning;
    /// Sums of squared errors, each in units of what is tolerated: as measured, and as expected
    /// with the new tuning.
    double error = 0;
    double expected_error = 0;
};

/// The octaves hardly interact, so each is corrected alone.
Correction correct_octave(std::size_t band, const OctaveTuning& tuning,
                          std::span<const Hearing> hearings, const Target& target,
                          const TailStructure& structure);

}  // namespace ffdn
