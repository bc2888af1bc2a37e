// A graphic equalizer whose octaves are flat and hardly reach into each other, as a parallel filter
// with fixed poles (Bank 2008; Rämö, Välimäki and Bank 2014). Not for the audio thread.
#pragma once

#include "core/network/biquad.hpp"
#include "core/parameters/settings.hpp"

namespace ffdn {

/// Close to minimum phase. It has at most 31 sections, whose poles depend only on the sample rate.
ParallelFilter octave_equalizer(const Bands& decibels, double sample_rate);

}  // namespace ffdn
