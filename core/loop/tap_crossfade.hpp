// Keeps the loop's energy while the main delays change length. For the audio thread.
//
// A crossfade (1 − w)·a + w·b between two taps of a line keeps what they have in common, and loses
// the power w(1 − w)·(b − a)². A fader makes dozens of such fades, and the loop takes each loss on
// every pass. An equal-power fade is no cure: it boosts the bass, where a and b are alike, and the
// loop would howl. So the difference b − a is added to the neighbouring line, whose own sound is
// unrelated to it. That puts back what was lost, at each frequency, and no more.
#pragma once

#include "core/dsp/fade.hpp"
#include "core/loop/program.hpp"

namespace ffdn {

class TapCrossfade {
public:
    TapCrossfade(std::size_t lines, BlockSize block_size)
        : block_size_(block_size), lines_(lines) {}

    /// What to feed `now` in place of `lines`, where its result is then weighted by `fade.in`.
    Rows with_difference(const Program& before, Rows lines_before, const Program& now, Rows lines,
                         Fade fade) noexcept;

private:
    BlockSize block_size_;
    RowBuffer lines_;
    float sign_ = 1;
};

}  // namespace ffdn
