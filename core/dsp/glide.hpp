// A gain that passes through a series of values, one crossfade apart, and stays at the last.
// For the audio thread.
#pragma once

#include <span>

#include "core/dsp/fade.hpp"
#include "core/dsp/kernels.hpp"

namespace ffdn {

class Glide {
public:
    static constexpr std::size_t most_steps = 160;

    /// Sets out from where it is. It keeps a copy, as it outlasts the setup that brought it.
    void start(std::span<const float> gains) noexcept;
    void skip_to_end() noexcept;

    /// Moves on by a block. Returns `out`, or `in` if the gain is 1.
    Rows apply(Rows in, Rows out, const FadeTable& fades, BlockSize block_size) noexcept;

private:
    /// The first is where it set out from.
    std::array<float, most_steps + 1> gains_{1};
    std::size_t steps_ = 0;
    std::size_t step_ = 0;
    std::size_t position_ = 0;
    float reached_ = 1;
    GainRow row_;
};

}  // namespace ffdn
