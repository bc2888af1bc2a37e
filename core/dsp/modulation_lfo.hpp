// The slow sines behind `modulation`, one for each pair of lines. For the audio thread.
//
// They move so little in a block that a parabola through its start, middle and end follows them.
#pragma once

#include <vector>

#include "core/dsp/kernels.hpp"

namespace ffdn {

class ModulationLfo {
public:
    ModulationLfo(std::size_t pairs, BlockSize block_size);

    /// Moves on by a block. The rate glides, because a jump would put a corner in the sines.
    void advance(double radians_per_sample) noexcept;

    /// One for each pair, over this block. `depth` is the tangent of half the largest angle.
    /// They last until the next call.
    [[nodiscard]] const Rotation* rotations(float depth) noexcept;

private:
    /// A point that goes round the unit circle.
    struct Oscillator {
        /// The pairs run up to a quarter fast or slow, so the movement never repeats.
        double speed;
        double cosine, sine;
        /// Of the angle that it turns by in half a block.
        double step_cosine = 1, step_sine = 0;
        /// The sine at the start, the middle and the end of this block.
        std::array<float, 3> values{};
    };

    void set_rate(double radians_per_sample) noexcept;

    double frames_;
    std::vector<Oscillator> oscillators_;
    std::vector<Rotation> rotations_;
    double radians_per_sample_ = 0;
};

}  // namespace ffdn
