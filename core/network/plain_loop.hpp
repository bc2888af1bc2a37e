// The definition of what a Network plays: its loop, one sample at a time, in double precision.
// It is written to be read and is far too slow to play live. core/loop/tank.cpp computes the same
// a block at a time, and the tests hold it to this.
#pragma once

#include <vector>

#include "core/network/network.hpp"

namespace ffdn {

/// One vector of samples for each channel.
using Audio = std::vector<std::vector<float>>;

/// `input` has a channel for each input of the network, and the result one for each output.
Audio play_plainly(const Network& network, const Audio& input);

}  // namespace ffdn
