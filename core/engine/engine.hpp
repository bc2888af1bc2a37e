// All the reverbs of one sound card on the audio thread: their strips, the bus, the limiters and
// the meters. It cuts callbacks of any length into its own blocks.
#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "core/dsp/limiter.hpp"
#include "core/dsp/meters.hpp"
#include "core/engine/readout.hpp"
#include "core/engine/strip.hpp"

namespace ffdn {

class Engine {
public:
    /// Each reverb's exchange has its first setup on offer. They and the layout outlive this.
    Engine(const Layout& layout, std::span<Exchange> exchanges, CueExchange& cues,
           BlockSize block_size);

    void process(const float* const* inputs, float* const* outputs, std::size_t frames) noexcept;

    // For any thread.
    [[nodiscard]] Readout readout(std::size_t reverb) const;
    [[nodiscard]] std::uint64_t frames() const { return frames_.load(std::memory_order_relaxed); }
    void time_reverbs(bool is_on) { is_timed_.store(is_on, std::memory_order_relaxed); }
    void fade_out() { is_asked_to_fade_.store(true, std::memory_order_relaxed); }
    [[nodiscard]] bool has_faded_out() const { return has_faded_.load(std::memory_order_relaxed); }

private:
    /// Output channels that share a limiter.
    struct OutputGroup {
        std::vector<std::size_t> numbers;
        std::vector<Limiter::Channel> channels;
        Limiter limiter;
        std::vector<std::size_t> reverbs{};
    };

    [[nodiscard]] double block_seconds() const;
    void play(const float* const* inputs, float* const* outputs, std::size_t offset,
              std::size_t count) noexcept;
    void deliver(OutputGroup& group, float* const* outputs, std::size_t offset,
                 std::size_t count) noexcept;
    void meter(const OutputGroup& group, std::size_t count) noexcept;
    float peak_alone(std::size_t reverb, std::size_t count) noexcept;
    void end_block() noexcept;

    const Layout& layout_;
    CueExchange& cues_;
    BlockSize block_size_;
    FadeTable fades_;
    std::vector<std::unique_ptr<Strip>> strips_;

    RowBuffer input_;
    Bus bus_;
    /// Where a reverb that shares its outputs is mixed alone, to be measured.
    Bus solo_bus_;
    RowBuffer solo_{1};
    std::vector<OutputGroup> output_groups_;
    Meters input_meters_;
    // These two have a channel for each reverb.
    Meters output_meters_;
    Meters limiter_lamps_;
    /// Within the current block.
    std::size_t position_ = 0;
    std::atomic<std::uint64_t> frames_{0};
    std::atomic<bool> is_timed_{false};
    std::vector<std::atomic<std::int64_t>> busy_ticks_;

    std::atomic<bool> is_asked_to_fade_{false};
    std::atomic<bool> has_faded_{false};
    SmoothedGain fader_;
};

}  // namespace ffdn
