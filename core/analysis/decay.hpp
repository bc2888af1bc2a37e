// Decay times from Schroeder's backward integral, as in ISO 3382. Not for the audio thread.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "core/analysis/bands.hpp"
#include "core/analysis/response.hpp"

namespace ffdn {

// Each takes the energy from the first arrival on. The integral starts where the decay meets the
// noise or the end, and what would have followed is extrapolated.

/// Seconds to fall by 60 dB, from the slope between −5 and −35 dB. It needs about 45 dB of decay,
/// so a clean response must last 0.85 of the result.
Figure t30(std::span<const double> energy, double sample_rate);

/// The early decay time: the same from the first 10 dB.
Figure edt(std::span<const double> energy, double sample_rate);

/// The integral in dB at every `hop` frames, up to where the decay is lost.
std::vector<double> decay_curve_db(std::span<const double> energy, double sample_rate,
                                   std::size_t hop);

struct NoiseFloor {
    /// Where the decay sinks into it.
    std::size_t frame;
    /// Its energy per frame.
    double power;
};

/// Nothing if the response decays to its end, or never does.
std::optional<NoiseFloor> find_noise_floor(std::span<const double> energy, double sample_rate);

struct DecayTimes {
    Figure t30;
    Figure edt;
};

/// These two find the first arrival themselves.
DecayTimes broadband_decay(const Response& response);
DecayTimes octave_decay(const Response& response, double centre_hz);

/// The frame of the first arrival, even where noise before it is within 40 dB of the peak.
std::size_t first_arrival_above_noise(const Response& response);

/// The channels that have sound, from that frame to their last.
Response sounding_part(const Response& response);

}  // namespace ffdn
