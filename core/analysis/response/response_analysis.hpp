// Every measure of one impulse response, ours or a room's. Not for the audio thread.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "core/analysis/numerics/parallel.hpp"
#include "core/analysis/response/decay.hpp"
#include "core/analysis/response/sorted_density.hpp"
#include "core/analysis/response/sound_figures.hpp"

namespace ffdn {

struct OctaveFigures {
    double centre_hz;
    DecayFigures decay;
    Figure level_db;
    /// The sum of the first two channels over their powers: 0 if they are unrelated, 3 if equal.
    Figure mono_sum_db;
};

struct ResponseAnalysis {
    SoundFigures sound;
    /// The first channel's level over the second's.
    Figure balance_db;
    /// How far the worst octave's mono sum lies under that of the average octave.
    Figure mono_loss_db;

    DecayFigures broadband;
    std::vector<OctaveFigures> octaves;

    /// These three share one step, and run from the first arrival to the noise floor or the end.
    DensityProfile abel_huang;
    DensityProfile sorted;
    std::vector<double> decay_curve_db;

    Figure fitted_mixing_seconds;
    /// Only where it gives a mixing time.
    std::optional<DensityFit> fit;

    /// Reasons to doubt figures that were measured.
    std::vector<std::string> warnings;
};

/// `hop` is the curves' step in frames, about 1 ms by default, and changes no figure. Throws
/// std::length_error at once if it is too fine for the response's length.
ResponseAnalysis analyze(const Response& response, std::optional<std::size_t> hop = {},
                         const Progress& progress = {});

}  // namespace ffdn
