#include "core/engine/wet/dynamics.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace ffdn {
namespace {

constexpr double intended_step_seconds = 0.00133;

/// Half a period of the lowest notes, so that the gain doesn't follow their waveform.
constexpr float peak_hold_seconds = 0.015F;

/// The spline adds 4 ms to each of these.
constexpr float duck_attack_seconds = 0.006F;
constexpr float gate_opening_seconds = 0.002F;
constexpr float gate_closing_seconds = 0.006F;

/// Ducking is whole this far above the threshold.
constexpr float duck_knee_db = 10;

constexpr float nepers_per_decibel = std::numbers::ln10_v<float> / 20;

float towards(float from, float to, float most_rise, float most_fall) noexcept {
    return std::clamp(to, from - most_fall, from + most_rise);
}

}  // namespace

Dynamics::Dynamics(double sample_rate, BlockSize block_size, const DynamicsSetup& first)
    : block_size_(block_size),
      step_frames_(round_up(static_cast<std::size_t>(intended_step_seconds * sample_rate),
                            block_size.frames)),
      step_seconds_(static_cast<float>(static_cast<double>(step_frames_) / sample_rate)),
      basis_(spline_knots * step_frames_) {
    for (std::size_t n = 0; n < step_frames_; ++n) {
        const double t = static_cast<double>(n) / static_cast<double>(step_frames_);
        const double u = 1 - t;
        const std::array weights{u * u * u, 4 - 3 * t * t * (2 - t), 4 - 3 * u * u * (2 - u),
                                 t * t * t};
        for (std::size_t k = 0; k < weights.size(); ++k) {
            basis_.data()[k * step_frames_ + n] = static_cast<float>(weights[k] / 6);
        }
    }
    rest(first);
}

void Dynamics::rest(const DynamicsSetup& setup) noexcept {
    opened_ = setup.gate_seconds > 0 ? 0 : 1;
    knots_.fill(opened_);
    seconds_below_gate_ = setup.gate_seconds > 0 ? HUGE_VALF : 0;
    held_peaks_ = {};
    ducked_ = held_seconds_ = step_peak_ = 0;
    position_ = 0;
    is_idle_ = opened_ == 1;
}

void Dynamics::follow(Rows wet, float input_peak, const DynamicsSetup& before,
                      const DynamicsSetup& now, float weight) noexcept {
    step_peak_ = std::max(step_peak_, input_peak);
    if (position_ == 0) {
        const float depth_db = std::lerp(before.duck_db, now.duck_db, weight);
        knots_ = {knots_[1], knots_[2], knots_[3],
                  next_duck_gain(now, depth_db) * next_gate_gain(now)};
        step_peak_ = 0;
    }

    const bool is_at_unity = std::ranges::all_of(knots_, [](float gain) { return gain == 1; });
    if (!is_at_unity) {
        std::array<float*, 4> weights{};
        for (std::size_t k = 0; k < weights.size(); ++k) {
            weights[k] = basis_.data() + k * step_frames_ + position_;
        }
        block_size_.kernels->dense({weights.data(), weights.size()}, gain_.rows(), knots_.data(),
                                   block_size_.frames);
        block_size_.kernels->envelope(wet, wet, gain_[0], block_size_.frames);
    }

    position_ += block_size_.frames;
    if (position_ == step_frames_) position_ = 0;
    is_idle_ = false;
    if (is_at_unity && now.duck_db == 0 && now.gate_seconds == 0) rest(now);
}

float Dynamics::next_duck_gain(const DynamicsSetup& setup, float depth_db) noexcept {
    held_seconds_ += step_seconds_;
    if (held_seconds_ > peak_hold_seconds) {
        held_peaks_ = {0, held_peaks_[0]};
        held_seconds_ = 0;
    }
    held_peaks_[0] = std::max(held_peaks_[0], step_peak_);

    const float peak = std::max({held_peaks_[0], held_peaks_[1], 1e-6F});
    const float over_db = std::log(peak) / nepers_per_decibel - setup.duck_threshold_db;
    ducked_ =
        towards(ducked_, std::clamp(over_db / duck_knee_db, 0.0F, 1.0F),
                step_seconds_ / duck_attack_seconds, step_seconds_ / setup.duck_release_seconds);
    return std::exp(-nepers_per_decibel * depth_db * ducked_);
}

float Dynamics::next_gate_gain(const DynamicsSetup& setup) noexcept {
    const bool is_held_open = setup.gate_seconds == 0 || step_peak_ >= setup.gate_threshold;
    seconds_below_gate_ = is_held_open ? 0 : seconds_below_gate_ + step_seconds_;
    const bool is_open = seconds_below_gate_ < std::max(setup.gate_seconds, peak_hold_seconds);
    opened_ = towards(opened_, is_open ? 1 : 0, step_seconds_ / gate_opening_seconds,
                      step_seconds_ / gate_closing_seconds);
    return opened_;
}

}  // namespace ffdn
