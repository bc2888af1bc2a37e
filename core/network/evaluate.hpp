// A feedback matrix at a point of the z-plane, and as plain FIR taps. Not for the audio thread.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "core/network/network.hpp"

namespace ffdn {

/// Replaces `lines` with A(z)·lines.
void apply(std::span<const Stage> cascade, Complex z, std::span<Complex> lines);

/// The first `length` coefficient matrices of A(z).
FirStage expand(std::span<const Stage> cascade, std::size_t lines, std::size_t length);

/// How many taps the cascade's delay, elemental and FIR stages span. Recursive stages add the
/// length of their delays, though their response never ends.
std::size_t filter_length(std::span<const Stage> cascade);

/// The largest singular value of A on the unit circle, found on a grid of frequencies. A network
/// dies away if this is below 1.
double peak_gain(std::span<const Stage> cascade, std::size_t lines);

}  // namespace ffdn
