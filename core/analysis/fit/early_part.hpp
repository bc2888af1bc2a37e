// The room's own first reflections, as a preset stores them. Not for the audio thread.
#pragma once

#include <cstddef>

#include "core/analysis/fit/room.hpp"
#include "core/analysis/fit/tuning.hpp"

namespace ffdn {

/// `frames` of the room from its direct sound on, fading out as the tail builds up.
Audio faded_for_tail(const Audio& room, const TailStructure& structure, std::size_t frames);

/// The whole sound: the tail, and the early part that sounds like the room's once it has passed
/// the tail's `level_bands` and `width_bands`.
Settings fitted_settings(const Room& room, const Target& target, const TailStructure& structure,
                         const Tuning& tuning);

}  // namespace ffdn
