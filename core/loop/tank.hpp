// The main delays, and the loop that feedback paths close around them.
// Built off the audio thread, used on it.
#pragma once

#include <optional>
#include <span>

#include "core/dsp/fade.hpp"
#include "core/dsp/modulation_lfo.hpp"
#include "core/loop/feedback_path.hpp"
#include "core/loop/tap_crossfade.hpp"

namespace ffdn {

struct TankSetup {
    FeedbackPath sounding;
    /// The matrix before, if any. It gets no more input, and lets out what it still holds.
    FeedbackPath draining;
    LineGains draining_gains = unity_line_gains;
};

class Tank {
public:
    /// For `network`, and for any other of its shape whose main delays fit `longest_delays`.
    Tank(const Network& network, std::span<const int> longest_delays, BlockSize block_size);

    /// Takes one block of input and gives the *next* block of output. No main delay is shorter than
    /// a block, so that output is already in them, and working in blocks adds no latency.
    void step(const TankSetup& setup, Rows input, Rows output) noexcept;

    /// The same, for a block of the crossfade from one setup to the next.
    void step(const TankSetup& before, const TankSetup& now, Fade fade, Rows input,
              Rows output) noexcept;

    /// Writes silence to the main delays for so long.
    void flush(std::size_t frames) noexcept { flush_frames_ = frames; }

private:
    void feed_back(const TankSetup& before, const TankSetup& now, Fade fade, Rows input) noexcept;
    void run_faded(const FeedbackPath& path, const float* weight, Rows input, Rows out) noexcept;
    void drain(const FeedbackPath& path) noexcept;
    void add_drained(const LineGains& from, const LineGains& to, Fade fade) noexcept;
    void advance() noexcept;
    void tap_outputs(Program& program, Rows output) noexcept;
    void blend_outputs(Program& before, Program& now, Fade fade, Rows output) noexcept;

    BlockSize block_size_;
    DelayBank main_delays_;
    std::optional<DelayBank> output_delays_;
    ModulationLfo lfo_;
    PathRunner runner_;
    TapCrossfade tap_crossfade_;
    RowBuffer faded_lines_;
    RowBuffer faded_input_;
    RowBuffer drained_;
    RowBuffer silence_;
    RowBuffer output_before_;
    std::size_t flush_frames_ = 0;
};

}  // namespace ffdn
