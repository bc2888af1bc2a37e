// Tells an octave that holds its level for a while, as under a dome, from a noise floor that was
// faded out. Not for the audio thread.
#pragma once

#include "core/analysis/fit/measures.hpp"

namespace ffdn {

/// Measures an octave again, down to its real noise, if a level stretch hid its T30.
void measure_lingering_octaves(Measures& measures);

}  // namespace ffdn
