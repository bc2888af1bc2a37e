// One whole wet sound: its tail and its reflections, and the tone and dynamics after them. A reverb
// has one layer, and more while it fades from one sound to another, or old ones ring out.
// Built off the audio thread, used on it.
//
//     share of the input ─┬─ voice ─ late ─┬─ wet chain ─ duck and gate
//                         └─ reflections ──┘
#pragma once

#include "core/engine/setup.hpp"

namespace ffdn {

class Layer {
public:
    Layer(std::size_t inputs, std::size_t outputs, double sample_rate, BlockSize block_size,
          const DynamicsSetup& first);

    /// Call as a crossfade starts.
    void change(const LayerSetup& before, const LayerSetup& now) noexcept;

    /// Takes one block of input and gives the next block of output, or no rows if that is silent.
    /// Without a fade, `before` is `now`. A layer that is cleared fades out, for good.
    Rows step(const LayerSetup& before, const LayerSetup& now, Fade fade, const ReverbInput& feed,
              bool is_cleared) noexcept;

    /// For any thread: 1 at first, and less once it has been turned down.
    [[nodiscard]] float level() const noexcept { return level_.load(std::memory_order_relaxed); }
    /// Whether nothing rang in the last block.
    [[nodiscard]] bool is_silent() const noexcept { return is_silent_; }
    /// While one wet chain gives way to another, the energy of the new one's last block. Else 0.
    [[nodiscard]] float coming_energy() const noexcept { return coming_energy_; }

private:
    ReverbInput share_of(const ReverbInput& feed, const InputFade& fade) noexcept;
    Rows tail_and_reflections(const LayerSetup& before, const LayerSetup& now, Fade fade,
                              const ReverbInput& feed) noexcept;
    Rows run_wet_chain(const LayerSetup& before, const LayerSetup& now, Fade fade,
                       Rows sum) noexcept;

    BlockSize block_size_;
    float block_seconds_;
    FadeTable fades_;
    SmoothedGain send_;
    RowBuffer input_;
    GainRow late_;
    RowBuffer silence_;
    RowBuffer wet_before_;
    RowBuffer wet_now_;
    Dynamics dynamics_;
    std::atomic<float> level_{1};
    SmoothedGain output_gain_;

    float coming_energy_ = 0;
    bool is_silent_ = true;
    /// Not even the wet chain's filters hold anything, so there is no work until input comes.
    bool is_empty_ = true;
};

}  // namespace ffdn
