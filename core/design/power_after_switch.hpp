// What a change of matrix does to the level of a tail. Its energy spreads over the whole loop, so
// the same energy in a shorter loop is louder. Not for the audio thread.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "core/network/network.hpp"

namespace ffdn {

/// The tail's power against what it would have been, after each `step_samples` from the start of a
/// crossfade of that length. The last value, of at most `most_steps`, is the one that lasts.
std::vector<double> power_after_switch(std::span<const Stage> matrix_before, const Network& after,
                                       std::size_t step_samples, std::size_t most_steps);

}  // namespace ffdn
