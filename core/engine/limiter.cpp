#include "core/engine/limiter.hpp"

#include <algorithm>
#include <cmath>

namespace ffdn {
namespace {

/// Longer than half a period of any audible tone, so a steady one is turned down and not bent.
constexpr double hold_seconds = 0.03;
constexpr double release_seconds = 0.1;
/// Aiming past 1 brings the release to an end.
constexpr float release_target = 1.01F;

}  // namespace

Limiter::Limiter(double sample_rate)
    : hold_frames_(static_cast<std::size_t>(hold_seconds * sample_rate)),
      release_per_frame_(static_cast<float>(1 / (release_seconds * sample_rate))) {}

float Limiter::hold_down(const float* in, float* out, std::size_t frames) noexcept {
    float peak = 0;
    for (std::size_t n = 0; n < frames; ++n) {
        if (hold_left_ > 0) {
            --hold_left_;
        } else {
            gain_ = std::min(1.0F, gain_ + (release_target - gain_) * release_per_frame_);
        }
        const float level = std::abs(in[n]);
        if (level * gain_ > 1) gain_ = 1 / level;
        if (gain_ < 1 && level * gain_ > 0.99F) hold_left_ = hold_frames_;
        out[n] = gain_ == 1 ? in[n] : std::clamp(in[n] * gain_, -1.0F, 1.0F);
        peak = std::max(peak, std::abs(out[n]));
    }
    return peak;
}

}  // namespace ffdn
