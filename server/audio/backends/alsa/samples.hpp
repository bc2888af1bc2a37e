// Converts one channel between floats and a sound card's samples. For any thread.
#pragma once

#include <cstddef>
#include <cstdint>

#include "core/dsp/realtime.hpp"

namespace ffdn {

/// All are little-endian. `s24_le` has its 24 bits in four bytes, and `s24_3le` in three.
enum class PcmFormat : std::uint8_t { float_le, s32_le, s24_3le, s24_le, s16_le };

std::size_t bytes_per_sample(PcmFormat format) noexcept;

/// `stride` is the number of bytes from one of the channel's samples to the next.
void decode_pcm(PcmFormat format, const std::byte* samples, std::size_t stride, float* floats,
                std::size_t frames) noexcept FFDN_NONBLOCKING;

/// Integers are rounded to the nearest, and clipped at full scale.
void encode_pcm(PcmFormat format, const float* floats, std::byte* samples, std::size_t stride,
                std::size_t frames) noexcept FFDN_NONBLOCKING;

}  // namespace ffdn
