// The factors on a reverb's dry and wet sound. Plain data, for any thread.
#pragma once

#include <algorithm>
#include <cmath>

namespace ffdn {

/// One word, so that the two change together.
struct alignas(8) MixGains {
    float dry = 0;
    float wet = 0;

    bool operator==(const MixGains&) const = default;
};

/// A ceiling that holds nothing down: the top of `gain`, +12 dB, is just below it.
inline constexpr float no_ceiling = 4;
inline constexpr MixGains no_ceilings{no_ceiling, no_ceiling};
/// −80 dB, which is 20 dB below the bottom of `gain`.
inline constexpr float lowest_ceiling = 1e-4F;

inline MixGains held_under(MixGains gains, MixGains ceilings) noexcept {
    return {std::min(gains.dry, ceilings.dry), std::min(gains.wet, ceilings.wet)};
}

/// How far the ceilings hold down the dry or the wet sound, whichever is more.
inline float reduction_db(MixGains gains, MixGains ceilings) noexcept {
    return 20 * std::log10(std::max({1.0F, gains.dry / ceilings.dry, gains.wet / ceilings.wet}));
}

}  // namespace ffdn
