// Turns pairs of outputs steadily into each other, so that a microphone never hears the same loop
// twice. A turn keeps the power, and moves every frequency up and down by its rate.
// Built off the audio thread, used on it.
#pragma once

#include <vector>

#include "core/dsp/kernels.hpp"

namespace ffdn {

class OutputRotation {
public:
    /// Neighbours make the pairs, and an odd output out turns with the first. One alone stays
    /// still.
    OutputRotation(std::size_t outputs, double sample_rate, BlockSize block_size);

    /// One block, in place. The pairs glide to rates round `hz`. At 0 they turn back to their own
    /// places within a second, and from then on this does nothing.
    void run(Rows rows, double hz) noexcept {
        if (hz > 0 || !is_home_) turn(rows, hz);
    }

    /// Jumps to the outputs' own places and to this rate, for when there is no sound to click.
    void restart(double hz) noexcept;

private:
    struct Pair {
        std::size_t first;
        std::size_t second;
        /// Its speed for a rate of 1 Hz. Speeds are radians a block.
        double speed_per_hz;
        double speed = 0;
        /// Within ±π, so it is as exact after a year as at first.
        double angle = 0;
        float cosine = 1;
        float sine = 0;
    };

    void turn(Rows rows, double hz) noexcept;

    BlockSize block_size_;
    /// The share of its way that a speed glides in one block.
    double glide_;
    std::vector<Pair> pairs_;
    bool is_home_ = true;
};

}  // namespace ffdn
