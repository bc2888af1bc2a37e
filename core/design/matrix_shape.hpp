// From a reverb's settings to the shape of its feedback matrix. Not for the audio thread.
#pragma once

#include "core/matrices/matrix_types.hpp"
#include "core/parameters/settings.hpp"

namespace ffdn {

/// With as many stages as fit. Types that have no inner stages to count get 0.
MatrixShape matrix_shape(const Settings& settings, double sample_rate);

}  // namespace ffdn
