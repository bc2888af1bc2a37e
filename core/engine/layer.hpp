// One whole wet sound: its tail and its reflections, and the tone and dynamics after them. A reverb
// has one layer that takes input and, with spillover, those of earlier presets that ring out.
// Built off the audio thread, used on it.
//
//     voices ─ late ─┬─ wet chain ─ transition limiter ─ duck and gate
//     reflections ───┘
#pragma once

#include "core/engine/scene.hpp"
#include "core/engine/transition_limiter.hpp"

namespace ffdn {

class Layer {
public:
    Layer(double sample_rate, std::size_t outputs, BlockSize block_size, const LayerSetup& first);

    /// Call as a crossfade starts.
    void change(const LayerSetup& before, const LayerSetup& now) noexcept;

    /// As Voice::step.
    Rows step(const LayerSetup* before, const LayerSetup* now, Fade fade,
              const ReverbInput& feed) noexcept;

    /// Whether nothing rang in the last block.
    [[nodiscard]] bool is_silent() const noexcept { return is_silent_; }

private:
    Rows play(const LayerSetup* before, const LayerSetup& now, Fade fade,
              const ReverbInput& feed) noexcept;
    Rows tail(const LayerSetup* before, const LayerSetup& now, Fade fade,
              ReverbInput feed) noexcept;
    Rows with_reflections(Rows sum, const LayerSetup* before, const LayerSetup& now, Fade fade,
                          const ReverbInput& feed) noexcept;
    Rows run_wet_chain(const LayerSetup& before, const LayerSetup& now, Fade fade, Rows sum,
                       float input_peak) noexcept;

    BlockSize block_size_;
    GainRow late_;
    RowBuffer silence_;
    RowBuffer wet_before_;
    RowBuffer wet_now_;
    TransitionLimiter transition_limiter_;
    Dynamics dynamics_;

    bool is_silent_ = true;
    /// Not even the wet chain's filters hold anything, so there is no work until input comes.
    bool is_empty_ = true;
};

}  // namespace ffdn
