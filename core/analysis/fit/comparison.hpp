// The report of a fit: the room's figures and curves beside the result's. Not for the audio thread.
#pragma once

#include "core/analysis/fit/fit.hpp"
#include "core/analysis/fit/refinement.hpp"

namespace ffdn {

/// Leaves the notes empty.
RoomFit compare_with_room(const Target& target, const FittedSound& sound);

}  // namespace ffdn
