// A network at work while nothing changes: the loop of core/network/plain_loop.cpp, a block at a
// time. All that serves a change is in TankCrossfade. Built off the audio thread, used on it.
#pragma once

#include <optional>
#include <span>

#include "core/dsp/modulation_lfo.hpp"
#include "core/loop/feedback_path.hpp"

namespace ffdn {

class Tank {
public:
    /// For `network`, and for any other of its shape whose main delays fit `longest_delays`.
    Tank(const Network& network, std::span<const int> longest_delays, BlockSize block_size);

    /// Takes one block of input and gives the *next* block of output. No main delay is shorter than
    /// a block, so that output is already in them, and working in blocks adds no latency.
    void step(const FeedbackPath& path, Rows input, Rows output) noexcept;

    /// Writes silence to the main delays for so long.
    void flush(std::size_t frames) noexcept { flush_frames_ = frames; }

private:
    friend class TankCrossfade;

    void feed_back(const FeedbackPath& path, Rows lines, Rows input) noexcept;
    /// `delayed` is what leaves the allpass's own delays, and `inner` is where they are written.
    Rows run_allpass(const AllpassLoop& loop, Rows delayed, Rows losses, Rows inner) noexcept;
    void advance() noexcept;
    void tap_outputs(Program& program, Rows lines, Rows output) noexcept;

    BlockSize block_size_;
    DelayBank main_delays_;
    std::optional<DelayBank> output_delays_;
    ModulationLfo lfo_;
    std::size_t flush_frames_ = 0;

    std::array<RowBuffer, 2> buffers_;
    RowBuffer allpass_in_;
    RowBuffer allpass_out_;
    RowBuffer filtered_;
    SegmentScratch scratch_;
};

}  // namespace ffdn
