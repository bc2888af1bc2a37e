// The loops that every sample of a sound file passes. Files hold frames, and the engine channels.
#pragma once

#include <cstddef>
#include <span>

namespace ffdn {

/// The first `frames` of each channel, frame by frame.
void interleave(std::span<float* const> channels, std::size_t frames, float* out);

/// The other way, to the channels from their frame `start` on.
void deinterleave(std::span<const float> samples, std::span<float* const> channels,
                  std::size_t start);

/// The largest magnitude, or NaN if there is one.
float peak_or_nan(std::span<const float> samples);

}  // namespace ffdn
