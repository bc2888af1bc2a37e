// Turns a lossless network into one that decays as asked. Not for the audio thread.
#pragma once

#include "core/design/decay_curve.hpp"
#include "core/network/network.hpp"

namespace ffdn {

/// Puts the exact broadband gain on every delay, a filter on the main delays, and another on each
/// inner delay stage that is long enough to matter, with as few shelves as that stage needs.
Network attenuated(const Network& lossless, const DecayCurve& curve);

}  // namespace ffdn
