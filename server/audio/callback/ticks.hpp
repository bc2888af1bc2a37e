// How fast the audio thread's stopwatch runs.
#pragma once

#include "core/dsp/ticks.hpp"

namespace ffdn {

/// The first call takes 10 ms to measure it, so this is not for the audio thread.
double ticks_per_second();

}  // namespace ffdn
