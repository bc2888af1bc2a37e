// The one crossfade that every change goes through. Built off the audio thread, used on it.
#pragma once

#include <cstddef>
#include <vector>

#include "core/dsp/kernels.hpp"

namespace ffdn {

inline constexpr double fade_seconds = 0.016;

/// Goes from 0 to 1 with no step in slope or curvature, so it adds next to no treble.
constexpr double smootherstep(double x) { return x * x * x * (10 + x * (6 * x - 15)); }

/// One block of a crossfade: weights that add up to 1. Null while nothing changes.
struct Fade {
    const float* in = nullptr;
    const float* out = nullptr;

    [[nodiscard]] bool is_running() const noexcept { return in != nullptr; }
    [[nodiscard]] Fade from(std::size_t frame) const noexcept {
        return is_running() ? Fade{in + frame, out + frame} : Fade{};
    }
};

class FadeTable {
public:
    explicit FadeTable(double sample_rate);

    /// A whole number of blocks.
    static std::size_t frames_at(double sample_rate);
    [[nodiscard]] std::size_t frames() const noexcept { return frames_; }

    /// At `frames()`, a block of a fade that is over.
    [[nodiscard]] Fade at(std::size_t frame) const noexcept { return {&in_[frame], &out_[frame]}; }

private:
    std::size_t frames_;
    std::vector<float> in_;
    std::vector<float> out_;
};

/// A gain for each frame of a block, which is recomputed only while it moves.
class GainRow {
public:
    GainRow() { row_.fill(0); }

    void set(float from, float to, Fade fade, std::size_t frames) noexcept;

    [[nodiscard]] const float* data() const noexcept { return row_.data(); }
    [[nodiscard]] bool stays_at(float gain) const noexcept { return is_steady_ && row_[0] == gain; }

private:
    alignas(widest_vector * sizeof(float)) std::array<float, most_frames> row_;
    bool is_steady_ = true;
};

/// Returns `out`, which may be `in`, or else `in` itself if the gain is 1.
inline Rows apply_gain(const GainRow& gain, Rows in, Rows out, BlockSize block_size) noexcept {
    if (gain.stays_at(1)) return in;
    block_size.kernels->envelope(in, out, gain.data(), block_size.frames);
    return out;
}

/// A gain that follows a target, one crossfade at a time, and starts at 0.
class SmoothedGain {
public:
    /// Moves on by a block. Returns false if `target` has to wait for a crossfade that is under
    /// way. With `may_jump`, there is no signal that could click.
    bool follow(float target, bool may_jump, const FadeTable& fades, std::size_t frames) noexcept {
        return (to_ == target && row_.stays_at(target)) || move(target, may_jump, fades, frames);
    }

    [[nodiscard]] const GainRow& row() const noexcept { return row_; }
    /// Whether a new target would have to wait.
    [[nodiscard]] bool is_moving() const noexcept { return position_ != 0; }

private:
    bool move(float target, bool may_jump, const FadeTable& fades, std::size_t frames) noexcept;

    float from_ = 0;
    float to_ = 0;
    std::size_t position_ = 0;
    GainRow row_;
};

}  // namespace ffdn
