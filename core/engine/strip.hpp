// One reverb on the audio thread, like a mixer's strip. It takes a new setup between two blocks and
// crossfades to it. Its own gains belong to no setup, so they can move at any time.
//
//     input ─┬─ mute ─ layers ─ rotation ─ transition limiter ─ wet gain ─┬─ bus
//            └───────────────────────── dry gain ─────────────────────────┘
#pragma once

#include <atomic>
#include <optional>
#include <span>
#include <vector>

#include "core/dsp/bus.hpp"
#include "core/dsp/output_rotation.hpp"
#include "core/engine/exchange.hpp"
#include "core/engine/layout.hpp"
#include "core/howl/howl_guard.hpp"

namespace ffdn {

class Strip {
public:
    /// Starts with the setup that `exchange` has on offer.
    Strip(const ReverbLayout& layout, Exchange& exchange, double sample_rate, BlockSize block_size);

    /// Adds part of the current block to the bus. `input` has all the card's channels.
    void play(Rows input, Bus& bus, std::size_t position, std::size_t frames) noexcept;
    /// Adds the same again, for a meter.
    void mix(Rows input, Bus& bus, std::size_t position, std::size_t frames) const noexcept;

    /// Call when a block of input is whole, with each channel's peak. Readies the next block,
    /// with the offer of that cue.
    void step(Rows input, std::span<const float> input_peaks, std::uint64_t cue) noexcept;

    // For any thread.
    [[nodiscard]] const Exchange& exchange() const { return exchange_; }
    [[nodiscard]] MatrixType ffm() const { return ffm_.load(std::memory_order_relaxed); }
    [[nodiscard]] int stages() const { return stages_.load(std::memory_order_relaxed); }

private:
    struct DryPath {
        std::size_t input;
        std::size_t output;
        float weight;
        SmoothedGain gain{};
    };

    static std::vector<DryPath> dry_paths(const ReverbLayout& layout);

    void begin(const StripSetup& strip) noexcept;
    bool follow_gains(const Offer& offer, bool is_first_block) noexcept;
    float pick_input(Rows input, std::span<const float> input_peaks) noexcept;
    ReverbInput take_input(float peak) noexcept;
    Rows sum_layers(const StripSetup& before, Fade fade, const ReverbInput& feed) noexcept;

    const ReverbLayout& layout_;
    Exchange& exchange_;
    FadeTable fades_;
    BlockSize block_size_;
    std::vector<float*> input_rows_;
    RowBuffer input_;

    const StripSetup* before_;
    const StripSetup* now_;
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
    SmoothedGain wet_gain_;
    SmoothedGain send_;
    /// For the dry gain, the wet gain and the send: the last request that each has taken up.
    std::array<std::uint64_t, 3> gains_begun_{};
    TransitionLimiter transition_limiter_;
    OutputRotation rotation_;

    std::atomic<MatrixType> ffm_;
    std::atomic<int> stages_;
    HowlGuard howl_guard_;
};

}  // namespace ffdn
