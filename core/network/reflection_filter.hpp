// Early reflections as plain data: what their design hands to the engine. Not for the audio thread.
//
//     inputs ─ `spreading` ─ filters, or a convolution ─ `placing` ─ outputs
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "core/network/biquad.hpp"

namespace ffdn {

/// One delayed copy of an input, for two outputs. They share the reading of it, which is what a
/// sparse filter spends its time on.
struct PairTap {
    std::size_t input = 0;
    std::size_t delay = 0;
    std::array<double, 2> gains{};
};

/// The taps of each pair of outputs.
using SparseFir = std::vector<std::vector<PairTap>>;

inline void scale_taps(SparseFir& fir, double gain) {
    for (std::vector<PairTap>& pair : fir) {
        for (PairTap& tap : pair) tap.gains = {gain * tap.gains[0], gain * tap.gains[1]};
    }
}

struct ReflectionFilter {
    /// Holds the pre-delay.
    SparseFir spreading;
    /// For the first and the second output of each of its pairs.
    std::array<Filter, 2> losses{};
    SparseFir placing;
};

/// The responses from left and right to left and right, by input and then by output.
using StereoResponse = std::array<std::array<std::vector<float>, 2>, 2>;

}  // namespace ffdn
