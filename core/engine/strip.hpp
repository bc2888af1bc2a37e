// One reverb on the audio thread, like a mixer's strip: its layers of wet sound, and the dry and
// wet gains. It takes a new scene between two blocks and crossfades to it.
#pragma once

#include <atomic>
#include <optional>
#include <span>
#include <vector>

#include "core/dsp/bus.hpp"
#include "core/engine/exchange.hpp"
#include "core/engine/layout.hpp"

namespace ffdn {

class Strip {
public:
    /// Starts with the scene that `exchange` has on offer.
    Strip(const ReverbLayout& layout, Exchange& exchange, const FadeTable& fades,
          BlockSize block_size);

    /// Adds part of the current block to the bus. `input` has all the card's channels.
    void play(Rows input, Bus& bus, std::size_t position, std::size_t frames) noexcept;

    /// Call when a block of input is whole, with each channel's peak. Readies the next block.
    void step(Rows input, std::span<const float> input_peaks) noexcept;

    // For any thread.
    [[nodiscard]] MatrixType ffm() const { return ffm_.load(std::memory_order_relaxed); }
    [[nodiscard]] int stages() const { return stages_.load(std::memory_order_relaxed); }

private:
    struct DryPath {
        std::size_t input;
        std::size_t output;
        float weight;
        GainRow gain{};
    };

    static std::vector<DryPath> dry_paths(const ReverbLayout& layout);

    void begin(const Scene& scene) noexcept;
    void set_dry_gains(Fade fade) noexcept;
    Rows sum_layers(const Scene& before, Fade fade, ReverbInput feed) noexcept;

    const ReverbLayout& layout_;
    Exchange& exchange_;
    const FadeTable& fades_;
    BlockSize block_size_;
    std::vector<float*> input_rows_;

    const Scene* before_;
    const Scene* now_;
    std::size_t fade_position_ = 0;
    /// A change that finds the reverb silent has no wet sound to fade.
    bool wet_fades_ = false;
    bool is_silent_ = true;

    std::uint32_t impulses_seen_ = 0;
    std::optional<std::size_t> impulse_;

    RowBuffer silence_;
    RowBuffer kept_;
    Rows wet_;
    std::vector<DryPath> dry_;
    GainRow wet_gain_;

    std::atomic<MatrixType> ffm_;
    std::atomic<int> stages_;
};

}  // namespace ffdn
