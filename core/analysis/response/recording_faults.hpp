// Faults of a recording that would pass for a room's traits. Not for the audio thread.
#pragma once

#include <span>

#include "core/analysis/response/response.hpp"

namespace ffdn {

/// Subtracts a steady offset, if there is one, and returns it. Digital silence at the ends stays.
double remove_dc_offset(std::span<float> samples);

/// Whether a channel's peaks are cut flat.
bool is_clipped(const Response& response);

/// Whether the first sound is followed by 50 ms or more of near silence, and then by the decay, as
/// a loud click in the lead-in is. Takes the response from its onset on.
bool starts_with_gap(const Response& response);

}  // namespace ffdn
