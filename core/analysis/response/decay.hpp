// Decay times from Schroeder's backward integral, as in ISO 3382. Not for the audio thread.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "core/analysis/response/bands.hpp"
#include "core/analysis/response/clarity.hpp"
#include "core/analysis/response/response.hpp"
#include "core/analysis/response/schroeder.hpp"

namespace ffdn {

/// Seconds to fall by 60 dB, from the line that fits the curve between two levels. The curve must
/// be nearly straight there, and the lower level about 10 dB above the noise.
Figure decay_time(const SchroederIntegral& integral, double top_db, double bottom_db);

/// From −5 to −35 dB, for the energy from the onset on. A clean response must last 0.85 of it.
Figure t30(std::span<const double> energy, double sample_rate);

/// The integral in dB at every `hop` frames, up to where the decay is lost.
std::vector<double> decay_curve_db(const SchroederIntegral& integral, std::size_t hop);

struct DecayFigures {
    Figure t30;
    /// From −5 to −25 dB.
    Figure t20;
    /// The early decay time, from the first 10 dB.
    Figure edt;
    Clarity clarity;
};

/// These two find the onset themselves.
DecayFigures broadband_decay(const Response& response);
DecayFigures octave_decay(const Response& response, double centre_hz);

}  // namespace ffdn
