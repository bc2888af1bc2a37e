// The yardstick for the engine: a network run one sample at a time in double, as its equation
// reads.
#pragma once

#include "core/api/offline.hpp"

namespace ffdn::test {

Audio play_plainly(const Network& network, const Audio& input);

}  // namespace ffdn::test
