// How much of the input a layer gets. A long crossfade between two sounds moves the input from one
// layer to another, so no delay moves, nothing goes out of tune, and what rings is left to ring.
// Plain data: the planner and the audio thread read it by the same clock.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numbers>

namespace ffdn {

struct InputFade {
    /// Shares of the input's power. Those of all layers add up to 1.
    double from = 1;
    double to = 1;
    std::uint64_t start_frame = 0;
    double frames = 0;
    /// A fade that renews one under way starts at full speed, or a stream of them would never move.
    bool has_running_start = false;
    /// A long tail is slow to build up and to die away, so its input has to run ahead of its share,
    /// or the fade would have a hole or a bump. This is by how much.
    double lead_frames = 0;
    /// The other layers' shares, as far as they sound like this one and so add up in amplitude.
    double alike_from = 0;
    double alike_to = 0;

    [[nodiscard]] bool is_shut() const noexcept { return from == 0 && to == 0; }

    void postpone(std::uint64_t old_start, std::uint64_t new_start) noexcept {
        if (start_frame == old_start) start_frame = new_start;
    }

    [[nodiscard]] double share_at(std::uint64_t frame) const noexcept {
        return std::lerp(from, to, progress(frame));
    }

    [[nodiscard]] float gain_at(std::uint64_t frame) const noexcept {
        // A note that falls into a short fade must not get much more than its usual reverb: 6 dB.
        constexpr double largest_gain = 2;
        if (static_cast<double>(frame - start_frame) >= frames) return static_cast<float>(to);
        const double slope = (to - from) * std::sin(angle(frame)) * std::numbers::pi / 2 / frames;
        const double power = share_at(frame) + lead_frames * slope;
        if (power <= 0) return 0;
        // Halfway, this is √0.5 beside an unrelated sound, and 0.5 beside the very same one.
        const double alike = std::lerp(alike_from, alike_to, progress(frame));
        return static_cast<float>(std::min(largest_gain, power / std::sqrt(power + alike)));
    }

private:
    [[nodiscard]] double angle(std::uint64_t frame) const noexcept {
        const auto elapsed = static_cast<double>(frame - start_frame);
        const double part = elapsed < frames ? elapsed / frames : 1;
        return std::numbers::pi * (has_running_start ? (1 + part) / 2 : part);
    }
    [[nodiscard]] double progress(std::uint64_t frame) const noexcept {
        return has_running_start ? -std::cos(angle(frame)) : (1 - std::cos(angle(frame))) / 2;
    }
};

inline constexpr InputFade no_input{0, 0};

}  // namespace ffdn
