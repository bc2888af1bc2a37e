#include "core/dsp/limiter.hpp"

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

void Limiter::hold_down(std::span<Channel> channels, std::size_t frames) noexcept {
    for (Channel& channel : channels) channel.peak = 0;
    for (std::size_t n = 0; n < frames; ++n) {
        if (hold_left_ > 0) {
            --hold_left_;
        } else {
            gain_ = std::min(1.0F, gain_ + (release_target - gain_) * release_per_frame_);
        }
        float level = 0;
        for (const Channel& channel : channels) level = std::max(level, std::abs(channel.in[n]));
        if (level * gain_ > 1) gain_ = 1 / level;
        if (gain_ < 1 && level * gain_ > 0.99F) hold_left_ = hold_frames_;
        for (Channel& channel : channels) {
            const float in = channel.in[n];
            channel.out[n] = gain_ == 1 ? in : std::clamp(in * gain_, -1.0F, 1.0F);
            channel.peak = std::max(channel.peak, std::abs(channel.out[n]));
        }
    }
}

}  // namespace ffdn
