// Keeps a reverb from getting louder than it was while a change works its way through the loop.
// Built off the audio thread, used on it.
//
// The planner's corrections are right for mid-band noise, but can't know what is playing. A held
// note may have been cancelling itself in the old network, or lie where the old cuts or shelves hid
// it. So this measures the wet level before a change, and holds it there until the old sound has
// died away. That says what the level should be only if the input is steady or silent, so with any
// other input it does nothing, and it lets go as soon as the input gets much louder.
#pragma once

#include <algorithm>
#include <array>
#include <optional>

#include "core/dsp/kernels.hpp"

namespace ffdn {

/// What the TransitionLimiter needs to know of a setup.
struct Transition {
    /// What the setup changes, as against the one before.
    enum class Kind : std::uint8_t {
        /// Nothing that could move the level.
        none,
        /// The level may move on purpose: another tone or balance, or a new sound altogether.
        output,
        /// What happens before or in the loop, whose old sound takes a while to die away.
        loop,
    };

    Kind kind = Kind::none;
    /// How many times the power may rise, because a level has been turned up.
    float intended_rise = 1;
    bool takes_input = true;
    /// How long that old sound matters. Infinite when frozen.
    double settling_seconds = 0;
    /// How long input takes to come out, and the time constant with which its power then builds up.
    double lag_seconds = 0;
    double build_up_seconds = 1;
};

class TransitionLimiter {
public:
    TransitionLimiter(double sample_rate, std::size_t outputs, BlockSize block_size,
                      const Transition& first);

    /// Call as the crossfade to a setup starts.
    void begin(const Transition& transition) noexcept;

    /// Takes one block, and returns `wet` itself unless it has to be turned down. `input_peak` is
    /// that of what the reverb was fed. `coming` is the energy of what `wet` fades to, if any.
    Rows run(Rows wet, float coming, float input_peak) noexcept {
        const float energy = block_size_.kernels->energy(wet, block_size_.frames);
        input_ +=
            ((transition_.takes_input ? input_peak * input_peak : 0) - input_) * input_smoothing_;
        output_ += (energy - output_) * output_smoothing_;
        current_.input += input_;
        current_.output += power_gain_ * energy;
        current_.loudest = std::max(current_.loudest, power_gain_ * detected(energy));
        if (--blocks_left_ == 0) end_step();
        return is_active_ ? limited(wet, coming, energy) : wet;
    }

    /// For when its past says nothing of what comes. In silence, its gain also jumps back to 1.
    void forget(bool is_silent) noexcept {
        first_step_ = steps_;
        hold_seconds_ = 0;
        if (is_silent) reduction_ = {};
    }

private:
    /// One crossfade's length of the past. Inputs are squared peaks, outputs a block's energy.
    struct Step {
        float input = 0;
        /// The input as far as the reverb has built up to it.
        float built_up = 0;
        float output = 0;
        float loudest = 0;
    };
    /// The loudest output allowed, which rises in proportion once the input passes `input`.
    struct Ceiling {
        float output = 0;
        float input = 0;
        /// An input above this is another sound, of which the ceiling knows nothing.
        float highest_input = 0;
        /// The share of its final power that the old sound had reached. The ceiling goes on rising
        /// as that sound would have.
        float built_up = 1;
        float build_up_per_step = 0;
    };

    /// A sudden burst needn't wait for the smoothing.
    [[nodiscard]] float detected(float energy) const noexcept {
        return std::max(output_, energy / 4);
    }
    [[nodiscard]] const Step& past(std::size_t steps_ago) const noexcept;
    [[nodiscard]] std::optional<Ceiling> measure_ceiling() const noexcept;
    void end_step() noexcept;
    void follow_input() noexcept;
    Rows limited(Rows wet, float coming, float energy) noexcept;

    BlockSize block_size_;
    std::size_t blocks_per_step_;
    double step_seconds_;
    float input_smoothing_;
    float output_smoothing_;
    double gain_smoothing_;
    double release_per_block_;

    float input_ = 0;
    float output_ = 0;
    Step current_;
    std::size_t blocks_left_;
    std::array<Step, 256> history_{};
    std::size_t steps_ = 0;
    /// What came before this step has been forgotten.
    std::size_t first_step_ = 0;

    Transition transition_;
    float build_up_per_step_ = 0;
    Ceiling ceiling_;
    double hold_seconds_ = 0;
    bool is_active_ = false;
    /// The gain's negative logarithm: what is needed, and then after each of three smoothers.
    std::array<double, 4> reduction_{};
    /// The history holds what was heard, and not what was held back.
    float power_gain_ = 1;
    RowBuffer gain_{1};
    RowBuffer limited_;
};

}  // namespace ffdn
