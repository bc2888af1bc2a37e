#include "core/engine/transition_limiter.hpp"

#include <cmath>
#include <numbers>

#include "core/dsp/fade.hpp"

namespace ffdn {
namespace {

/// The level before a change is that of this many steps: half a second.
constexpr std::size_t measured_steps = 32;
/// 1.5 dB over the mean, so that a level that stays as it was is left alone.
constexpr float ceiling_over_mean = 1.41F;
/// An input that stays within 6 dB counts as steady.
constexpr float steady_input_ratio = 4;

constexpr double input_smoothing_seconds = 0.025;
constexpr double output_smoothing_seconds = 0.012;
/// Three smoothers of this length in a row are as quick as the gain can move without a click.
constexpr double gain_smoothing_seconds = 0.0015;
constexpr double recovery_decibels_per_second = 60;

double smoothing(double interval_seconds, double time_constant_seconds) noexcept {
    return 1 - std::exp(-interval_seconds / time_constant_seconds);
}

}  // namespace

TransitionLimiter::TransitionLimiter(double sample_rate, std::size_t outputs, BlockSize block_size,
                                     const Transition& first)
    : block_size_(block_size),
      blocks_per_step_(FadeTable::frames_at(sample_rate) / block_size.frames),
      step_seconds_(static_cast<double>(FadeTable::frames_at(sample_rate)) / sample_rate),
      gain_smoothing_(smoothing(1 / sample_rate, gain_smoothing_seconds)),
      blocks_left_(blocks_per_step_),
      limited_(outputs) {
    const double block_seconds = static_cast<double>(block_size.frames) / sample_rate;
    input_smoothing_ = static_cast<float>(smoothing(block_seconds, input_smoothing_seconds));
    output_smoothing_ = static_cast<float>(smoothing(block_seconds, output_smoothing_seconds));
    release_per_block_ = recovery_decibels_per_second * block_seconds * std::numbers::ln10 / 20;
    begin(first);
}

void TransitionLimiter::begin(const Transition& transition) noexcept {
    if (transition.kind == Transition::Kind::output) forget(false);
    if (transition.kind == Transition::Kind::loop) {
        const bool was_holding = hold_seconds_ > 0;
        const std::optional<Ceiling> measured = measure_ceiling();
        // The last change may have left a dip, which is not the level to keep.
        if (measured && (!was_holding || measured->output > ceiling_.output)) ceiling_ = *measured;
        if (measured || was_holding) {
            hold_seconds_ = transition.settling_seconds;
            ceiling_.output *= transition.intended_rise;
            is_active_ = true;
        }
        if (transition.intended_rise > 1) first_step_ = steps_;
    }
    transition_ = transition;
    build_up_per_step_ = static_cast<float>(smoothing(step_seconds_, transition.build_up_seconds));
}

const TransitionLimiter::Step& TransitionLimiter::past(std::size_t steps_ago) const noexcept {
    static constexpr Step silent;
    if (steps_ago >= steps_ - first_step_) return silent;
    return history_[(steps_ - 1 - steps_ago) % history_.size()];
}

std::optional<TransitionLimiter::Ceiling> TransitionLimiter::measure_ceiling() const noexcept {
    // The output of the measured steps came of input that is older by the reverb's lag.
    const auto lag_steps = static_cast<std::size_t>(transition_.lag_seconds / step_seconds_) + 1;
    const std::size_t input_steps = measured_steps + lag_steps;
    if (input_steps > history_.size()) return std::nullopt;
    float lowest_input = input_;
    float highest_input = input_;
    for (std::size_t k = 0; k < input_steps; ++k) {
        lowest_input = std::min(lowest_input, past(k).input);
        highest_input = std::max(highest_input, past(k).input);
    }
    if (highest_input > steady_input_ratio * lowest_input) return std::nullopt;

    float mean = 0;
    float loudest = current_.loudest;
    for (std::size_t k = 0; k < measured_steps; ++k) {
        mean += past(k).output / measured_steps;
        loudest = std::max(loudest, past(k).loudest);
    }
    if (loudest == 0) return std::nullopt;
    const float built_up = past(lag_steps).built_up;
    return Ceiling{
        .output = std::max(ceiling_over_mean * mean, loudest),
        .input = highest_input,
        .highest_input = steady_input_ratio * lowest_input,
        .built_up = built_up > 0 && built_up < lowest_input ? built_up / lowest_input : 1,
        .build_up_per_step = build_up_per_step_};
}

void TransitionLimiter::end_step() noexcept {
    current_.input /= static_cast<float>(blocks_per_step_);
    current_.output /= static_cast<float>(blocks_per_step_);
    current_.built_up = std::lerp(past(0).built_up, current_.input, build_up_per_step_);
    history_[steps_++ % history_.size()] = current_;
    current_ = {};
    blocks_left_ = blocks_per_step_;
    if (hold_seconds_ == 0) return;
    hold_seconds_ = std::max(0.0, hold_seconds_ - step_seconds_);
    const float built_up = std::lerp(ceiling_.built_up, 1.0F, ceiling_.build_up_per_step);
    ceiling_.output *= built_up / ceiling_.built_up;
    ceiling_.built_up = built_up;
}

void TransitionLimiter::follow_input() noexcept {
    if (input_ > ceiling_.highest_input) {
        hold_seconds_ = 0;
    } else if (input_ > ceiling_.input) {
        ceiling_.output *= input_ / ceiling_.input;
        ceiling_.input = input_;
    }
}

Rows TransitionLimiter::limited(Rows wet, float coming, float energy) noexcept {
    follow_input();
    double& needed = reduction_[0];
    needed = std::max(0.0, needed - release_per_block_);
    if (hold_seconds_ > 0) {
        energy = std::max(energy, coming);
        // A steep burst outruns the smoothing, so from 1.5 dB over, each block counts in full.
        double excess = detected(energy) / ceiling_.output;
        if (excess > ceiling_over_mean) excess = std::max<double>(excess, energy / ceiling_.output);
        if (excess > 1) needed = std::max(needed, std::log(excess) / 2);
    }
    if (std::ranges::max(reduction_) < 1e-7) {
        reduction_ = {};
        power_gain_ = 1;
        is_active_ = hold_seconds_ > 0;
        return wet;
    }

    for (std::size_t n = 0; n < block_size_.frames; ++n) {
        for (std::size_t k = 1; k < reduction_.size(); ++k) {
            reduction_[k] += (reduction_[k - 1] - reduction_[k]) * gain_smoothing_;
        }
        gain_[0][n] = std::exp(static_cast<float>(-reduction_.back()));
    }
    block_size_.kernels->envelope(wet, limited_.rows(), gain_[0], block_size_.frames);
    power_gain_ = static_cast<float>(std::exp(-2 * std::ranges::max(reduction_)));
    return limited_.rows();
}

}  // namespace ffdn
