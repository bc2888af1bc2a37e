// The ducker and the gate: one gain on the wet signal, which follows the reverb's input.
// Built off the audio thread, used on it.
//
// The gain is decided about every 1.3 ms, and a cubic B-spline runs through those values. It has no
// corner, so even a gate that opens at once adds next to no treble.
#pragma once

#include <array>

#include "core/dsp/fade.hpp"
#include "core/dsp/kernels.hpp"

namespace ffdn {

struct DynamicsSetup {
    float duck_db = 0;
    float duck_threshold_db = 0;
    float duck_release_seconds = 1;
    /// 0 for no gate.
    float gate_seconds = 0;
    /// As an amplitude.
    float gate_threshold = 0;
};

class Dynamics {
public:
    Dynamics(double sample_rate, BlockSize block_size, const DynamicsSetup& first);

    /// In place. `weight` is how far the crossfade from `before` has come, from 0 to 1.
    void run(Rows wet, float input_peak, const DynamicsSetup& before, const DynamicsSetup& now,
             float weight) noexcept {
        if (!is_idle_ || now.duck_db > 0 || now.gate_seconds > 0) {
            follow(wet, input_peak, before, now, weight);
        }
    }

    /// Goes straight to where a long silence leads.
    void rest(const DynamicsSetup& setup) noexcept;

private:
    static constexpr std::size_t spline_knots = 4;

    void follow(Rows wet, float input_peak, const DynamicsSetup& before, const DynamicsSetup& now,
                float weight) noexcept;
    [[nodiscard]] float next_duck_gain(const DynamicsSetup& setup, float depth_db) noexcept;
    [[nodiscard]] float next_gate_gain(const DynamicsSetup& setup) noexcept;

    BlockSize block_size_;
    std::size_t step_frames_;
    float step_seconds_;
    /// The spline's four weights, over one step.
    AlignedFloats basis_;
    RowBuffer gain_{1};

    /// The last four gains that were decided, oldest first.
    std::array<float, spline_knots> knots_{};
    std::size_t position_ = 0;
    float step_peak_ = 0;
    /// Both are off, and have let go.
    bool is_idle_ = true;

    /// The peaks of this stretch of the input and of the last, and this one's length so far.
    std::array<float, 2> held_peaks_{};
    float held_seconds_ = 0;
    /// From 0, for not at all, to 1.
    float ducked_ = 0;
    float opened_ = 1;
    float seconds_below_gate_ = 0;
};

}  // namespace ffdn
