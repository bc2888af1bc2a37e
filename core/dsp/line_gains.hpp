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
                            const float* weight, Rows scratch, Pace pace) noexcept {
    pace.run->scale(in, scratch, from.data(), pace.frames);
    pace.run->scale(in, out, to.data(), pace.frames);
    pace.run->blend(scratch, out, out, weight, pace.frames);
}

}  // namespace ffdn
