// A user's own network, made fit to play as a reverb. Not for the audio thread.
#pragma once

#include "core/network/network.hpp"

namespace ffdn {

/// Scales the delays to the sample rate, leaves out the direct path, which is `mix`'s job, and
/// turns the feedback down if its gain passes 1.
Network adapted(Network network, double sample_rate);

}  // namespace ffdn
