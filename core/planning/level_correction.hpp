// Keeps a tail's level through a change of matrix. The same energy is louder in a shorter loop, so
// the voice's output gain glides to cancel that, and its input gain goes the other way, which
// leaves new sound as loud as ever. For the planner's thread.
#pragma once

#include "core/engine/setup.hpp"

namespace ffdn {

struct LevelCorrection {
    std::shared_ptr<const Levelling> levelling;
    /// A switch is planned for energy that flows steadily, so the next has to wait so long.
    std::size_t unsteady_frames = 0;
};

/// For a switch that starts at this moment, from the output gain that earlier ones have led to.
LevelCorrection plan_level_correction(const Network& before, const Network& after,
                                      double output_gain);

}  // namespace ffdn
