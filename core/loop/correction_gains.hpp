// Turns down the sound at some places in the loop for a while after a change of decay.
// The planner works out all the gains ahead (see DecayCorrection), so they keep time with the audio
// however seldom the planner runs. Built off the audio thread, used on it.
#pragma once

#include <vector>

#include "core/dsp/fade.hpp"
#include "core/dsp/line_gains.hpp"

namespace ffdn {

class CorrectionGains {
public:
    /// The places. Each of a program's links has one, from `first_link` on.
    static constexpr std::size_t input = 0, result = 1, main_delays = 2, first_link = 3;
    /// One place's gains, a crossfade apart. The last are all 1. Empty if it needs none.
    using Steps = std::vector<LineGains>;

    CorrectionGains(std::vector<Steps> places, const Network& network, BlockSize block_size)
        : places_(std::move(places)),
          block_size_(block_size),
          fades_(network.sample_rate),
          scratch_(std::max(network.lines(), network.inputs())),
          input_(network.inputs()),
          lines_(network.lines()) {
        for (const Steps& steps : places_) steps_ = std::max(steps_, steps.size());
    }

    [[nodiscard]] bool are_running() const noexcept { return step_ + 1 < steps_; }

    /// `rows` with this block's gains. What it returns lasts until the next call.
    [[nodiscard]] Rows apply(std::size_t place, Rows rows) noexcept {
        const Steps& steps = places_[place];
        if (step_ + 1 >= steps.size()) return rows;
        const Rows out = (place == input ? input_ : lines_).rows();
        fade_line_gains(rows, out, steps[step_], steps[step_ + 1], fades_.at(position_).in,
                        scratch_.rows().first(rows.count), block_size_);
        return out;
    }

    /// Moves on by a block.
    void advance() noexcept {
        position_ = (position_ + block_size_.frames) % fades_.frames();
        if (position_ == 0) ++step_;
    }

    /// For when the delays are empty, so that there is no old sound to turn down.
    void skip_to_end() noexcept { step_ = steps_; }

private:
    std::vector<Steps> places_;
    std::size_t steps_ = 0;
    std::size_t step_ = 0;
    std::size_t position_ = 0;
    BlockSize block_size_;
    FadeTable fades_;
    RowBuffer scratch_;
    RowBuffer input_;
    RowBuffer lines_;
};

}  // namespace ffdn
