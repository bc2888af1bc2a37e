// Takes a short impulse response to another sample rate. Not for the audio thread.
#pragma once

#include <span>
#include <vector>

namespace ffdn {

/// Keeps the frequency response, so the samples shrink as they grow in number. `ratio` is the new
/// rate over the old. The result starts `lead` new samples before the first old one.
std::vector<float> resampled_response(std::span<const float> response, double ratio, double lead);

}  // namespace ffdn
