// A gain for each line that moves along a crossfade. For the audio thread.
#pragma once

#include <array>

#include "core/dsp/kernels.hpp"
#include "core/network/validate.hpp"

namespace ffdn {

using LineGains = std::array<float, most_lines>;

inline constexpr LineGains unity_line_gains = [] {
    LineGains gains{};
    gains.fill(1);
    return gains;
}();

/// out = in × a gain that goes from `from` to `to` as `weight` goes from 0 to 1. May work in place.
inline void fade_line_gains(Rows in, Rows out, const LineGains& from, const LineGains& to,
                            const float* weight, Rows scratch, BlockSize block_size) noexcept {
    block_size.kernels->scale(in, scratch, from.data(), block_size.frames);
    block_size.kernels->scale(in, out, to.data(), block_size.frames);
    block_size.kernels->blend(scratch, out, out, weight, block_size.frames);
}

}  // namespace ffdn
