// A network's coefficients, laid out for the kernels. It holds no delay memory, so one program can
// take over from another in mid-sound. Built off the audio thread, used on it.
#pragma once

#include <optional>
#include <vector>

#include "core/dsp/delay_bank.hpp"
#include "core/loop/owed_loss.hpp"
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
    OwedLoss owed{};
};

struct Program {
    /// `pace` is no longer than the shortest main delay.
    Program(const Network& network, Pace pace, Modulation movement = {});

    /// Carries on from where another program for the same inner delays stands.
    void take_state(const Program& other) noexcept;

    /// For when the delays are empty, so that there is no old sound to turn down.
    void skip_owed_losses() noexcept;

    /// Moves every owed loss on by a block.
    void advance_owed_losses(Pace pace) noexcept;

    /// What leaves the main delays in this block, before their gains.
    [[nodiscard]] Rows read_main(DelayBank& delays, Pace pace) noexcept {
        return main_owed.apply(main_taps.read(delays), pace);
    }

    /// The signal passes segment 0, link 0, segment 1 and so on, and ends with a segment.
    std::vector<Segment> segments;
    std::vector<Link> links;
    /// Shortened by the latency of fast convolution.
    Taps main_taps;
    /// For what leaves the main delays, for the input, and for what the last segment gives.
    OwedLoss main_owed;
    OwedLoss input_owed;
    OwedLoss result_owed;
    /// False once all of those, and the links', are known to be over.
    bool may_owe = true;
    /// The main delays' lengths, and the gains that the first segment gives to what leaves them.
    std::vector<int> main_lengths;
    std::vector<double> main_gains;
    /// Makes the input as late as fast convolution has made the lines that it joins.
    std::optional<DelayLines> input_delay;
    Mixer output_gains;
    Taps output_taps;
    Modulation modulation;
};

/// The longest block that a network's main delays allow, up to `most`.
Pace pace_for(const Network& network, std::size_t most = most_frames);

}  // namespace ffdn
