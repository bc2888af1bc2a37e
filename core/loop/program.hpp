// A network's coefficients, laid out for the kernels. The main and inner delays lie outside it, so
// one program can take over from another in mid-sound. It does hold the state of its filters, and
// the history of an FIR stage. Built off the audio thread, used on it.
#pragma once

#include <optional>
#include <vector>

#include "core/dsp/delay_bank.hpp"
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
};

struct Program {
    /// `block_size` is no longer than the shortest main delay.
    Program(const Network& network, BlockSize block_size, Modulation movement = {});

    /// Carries on from where another program for the same inner delays stands.
    void take_state(const Program& other) noexcept;

    /// The signal passes segment 0, link 0, segment 1 and so on, and ends with a segment.
    std::vector<Segment> segments;
    std::vector<Link> links;
    /// Shortened by the latency of fast convolution.
    Taps main_taps;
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
