// From a recorded room's impulse response to settings that measure like it. Not for the audio
// thread.
#pragma once

#include <stdexcept>
#include <stop_token>
#include <string>
#include <vector>

#include "core/analysis/fit/channels.hpp"
#include "core/analysis/numerics/parallel.hpp"
#include "core/analysis/response/echo_density.hpp"
#include "core/analysis/response/response.hpp"
#include "core/parameters/settings.hpp"

namespace ffdn {

/// A longer recording is refused.
inline constexpr double longest_room_seconds = 120;

/// One octave's figures after ISO 3382-1, without the direct sound.
struct RoomFigures {
    /// In seconds. Where the room shows no T30, T20 or T10 stands in for both it and the result.
    Figure t30;
    Figure edt;
    Figure c80_db;
    /// Against the mean of the octaves.
    Figure level_db;
    /// The correlation of left and right after 80 ms.
    Figure coherence;
};

struct OctaveMatch {
    double centre_hz = 0;
    RoomFigures room;
    RoomFigures result;
};

/// The mean size of the result's errors, over the octaves in which the room has the figure.
struct FitErrors {
    Figure t30_percent;
    Figure edt_percent;
    Figure c80_db;
    Figure level_db;
    Figure coherence;
    /// The root mean square of the difference in echo density.
    Figure density_rms;
};

/// Both count their time from the direct sound.
struct RoomCurves {
    /// Schroeder's integral over all the octaves, until the decay is lost. At most 1000 points.
    double decay_step_seconds = 0;
    std::vector<double> decay_db;
    /// For the first quarter of a second.
    DensityProfile echo_density;
};

struct FitVerdict {
    /// The figures that are audibly off, by their keys among the errors in JSON, such as `c80_db`.
    /// Empty for a match.
    std::vector<std::string> off;
    /// A whole sentence for the user.
    std::string text;
};

struct RoomFit {
    /// With the room's early part in `recorded`. What no preset stores is at its default.
    Settings settings;
    /// From 125 Hz to 8 kHz.
    std::vector<OctaveMatch> octaves;
    FitErrors errors;
    FitVerdict verdict;
    RoomCurves room;
    RoomCurves result;
    /// What was assumed or made up, such as an octave that noise hides, in words for the user.
    std::vector<std::string> notes;
};

/// Its text says why the sound is no room's response, in words that may follow the file's name.
struct NotARoom : std::runtime_error {
    using std::runtime_error::runtime_error;
};

struct FitStopped : std::runtime_error {
    FitStopped() : std::runtime_error("the fit was stopped") {}
};

/// Takes mono, stereo, true stereo or B-format at any rate, and guesses which if `claims` is empty.
/// The same recording always gives the same result. Throws NotARoom, or FitStopped soon after
/// `stop` is requested. Uses `parallel_for`, whose threads take the caller's priority.
RoomFit fit_room(const Response& recording, const Progress& progress = {},
                 const std::stop_token& stop = {}, const ChannelClaims& claims = {});

}  // namespace ffdn
