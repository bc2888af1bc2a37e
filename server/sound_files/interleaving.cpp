// The compiler vectorises these loops where it knows the number of channels, so stereo has its own.
#include "server/sound_files/interleaving.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <limits>

namespace ffdn {

void interleave(std::span<float* const> channels, std::size_t frames, float* out) {
    const auto copy = [&](auto rows) {
        for (std::size_t frame = 0; frame < frames; ++frame) {
            for (const float* row : rows) *out++ = row[frame];
        }
    };
    channels.size() == 2 ? copy(channels.first<2>()) : copy(channels);
}

void deinterleave(std::span<const float> samples, std::span<float* const> channels,
                  std::size_t start) {
    const auto copy = [&](auto rows) {
        const float* from = samples.data();
        for (std::size_t frame = 0; frame < samples.size() / rows.size(); ++frame) {
            for (float* row : rows) row[start + frame] = *from++;
        }
    };
    channels.size() == 2 ? copy(channels.first<2>()) : copy(channels);
}

float peak_or_nan(std::span<const float> samples) {
    // As integers, magnitudes keep their order, and NaN comes after them all.
    constexpr std::int32_t all_but_sign = std::numeric_limits<std::int32_t>::max();
    std::int32_t peak = 0;
    for (const float sample : samples)
        peak = std::max(peak, std::bit_cast<std::int32_t>(sample) & all_but_sign);
    return std::bit_cast<float>(peak);
}

}  // namespace ffdn
