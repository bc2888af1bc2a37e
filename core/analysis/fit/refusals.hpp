// Tells a room's response from the other sounds that people have. Both throw NotARoom. Not for the
// audio thread.
#pragma once

#include <cstddef>

#include "core/analysis/response/response.hpp"

namespace ffdn {

/// Refuses what can't be measured at all: silence, NaN, and a rate or a length out of range.
void refuse_unless_readable(const Response& recording);

/// Refuses a sweep, a run of beats or words, and a note. `start` is the frame of the direct sound.
void refuse_other_sounds(const Response& recording, std::size_t start);

}  // namespace ffdn
