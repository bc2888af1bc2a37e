// A network's coefficients, laid out for the kernels. It holds no delay memory, so one program can
// take over from another in mid-sound. Built off the audio thread, used on it.
#pragma once

#include <optional>
#include <vector>

#include "core/dsp/delay_bank.hpp"
#include "core/loop/correction_gain.hpp"
#include "core/loop/segment.hpp"
#include "core/network/network.hpp"

namespace ffdn {

struct Modulation {
    /// The tangent of half the largest angle by which pairs of lines turn.
    double depth = 0;
    double radians_per_sample = 0;
};

/// What an allpass stage does around its delays.
struct AllpassLoop {
    std::vector<float> gains;
    /// Constant rows.
    RowBuffer losses;
    bool has_filters;
    Segment filters;
};

/// An inner delay or allpass stage.
struct Link {
    Taps taps;
    std::optional<AllpassLoop> allpass;
    CorrectionGain correction{};
};

struct Program {
    /// `block_size` is no longer than the shortest main delay.
    Program(const Network& network, BlockSize block_size, Modulation movement = {});

    /// Carries on from where another program for the same inner delays stands.
    void take_state(const Program& other) noexcept;

    /// For when the delays are empty, so that there is no old sound to turn down.
    void skip_corrections() noexcept;

    /// Moves every correction on by a block.
    void advance_corrections(BlockSize block_size) noexcept;

    /// What leaves the main delays in this block, before their gains.
    [[nodiscard]] Rows read_main(DelayBank& delays, BlockSize block_size) noexcept {
        return main_correction.apply(main_taps.read(delays), block_size);
    }

    /// The signal passes segment 0, link 0, segment 1 and so on, and ends with a segment.
    std::vector<Segment> segments;
    std::vector<Link> links;
    /// Shortened by the latency of fast convolution.
    Taps main_taps;
    /// For what leaves the main delays, for the input, and for what the last segment gives.
    CorrectionGain main_correction;
    CorrectionGain input_correction;
    CorrectionGain result_correction;
    /// False once all of those, and the links', are known to be over.
    bool may_correct = true;
    /// The main delays' lengths, and the gains that the first segment gives to what leaves them.
    std::vector<int> main_lengths;
    std::vector<double> main_gains;
    /// Makes the input as late as fast convolution has made the lines that it joins.
    std::optional<DelayLines> input_delay;
    MatrixProduct output_gains;
    Taps output_taps;
    Modulation modulation;
};

/// The longest block that a network's main delays allow, up to `most`.
BlockSize block_size_for(const Network& network, std::size_t most = most_frames);

}  // namespace ffdn
