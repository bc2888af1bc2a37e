// Chooses `size`, `spread` and `stages`, so that the echoes thicken as the room's do. Not for the
// audio thread.
#pragma once

#include <stop_token>

#include "core/analysis/fit/structure.hpp"
#include "core/analysis/fit/target.hpp"
#include "core/analysis/numerics/parallel.hpp"

namespace ffdn {

/// Plays the start of some forty networks behind the room's early part, and takes the one whose
/// echo density and envelope come nearest the room's.
TailStructure search_structure(const Target& target, const Progress& progress,
                               const std::stop_token& stop);

}  // namespace ffdn
