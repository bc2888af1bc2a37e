// Turns down the sound at one place in the loop for a while after a change of decay.
// The planner works out all the gains ahead (see DecayCorrection), so they keep time with the audio
// however seldom the planner runs. Built off the audio thread, used on it.
#pragma once

#include <memory>
#include <vector>

#include "core/dsp/fade.hpp"
#include "core/dsp/line_gains.hpp"

namespace ffdn {

class CorrectionGain {
public:
    /// It changes nothing.
    CorrectionGain() = default;
    /// The gains are one crossfade apart. After the last, they return to 1.
    CorrectionGain(std::vector<LineGains> steps, std::size_t lines, double sample_rate);

    [[nodiscard]] bool is_running() const noexcept { return steps_left_ > 0; }

    /// `rows` with this block's gains. What it returns lasts until the next call.
    [[nodiscard]] Rows apply(Rows rows, BlockSize block_size) noexcept {
        return is_running() ? scaled(rows, block_size) : rows;
    }

    void apply_in_place(Rows rows, BlockSize block_size) noexcept {
        if (is_running()) copy(scaled(rows, block_size), rows, block_size.frames);
    }

    void advance(BlockSize block_size) noexcept {
        if (!is_running()) return;
        position_ += block_size.frames;
        if (position_ < work_->fades.frames()) return;
        position_ = 0;
        --steps_left_;
    }

    void skip_to_end() noexcept { steps_left_ = 0; }

private:
    struct Workspace {
        FadeTable fades;
        RowBuffer scratch;
        RowBuffer output;
    };

    Rows scaled(Rows rows, BlockSize block_size) noexcept;

    std::vector<LineGains> steps_;
    std::size_t steps_left_ = 0;
    std::size_t position_ = 0;
    std::unique_ptr<Workspace> work_;
};

}  // namespace ffdn
