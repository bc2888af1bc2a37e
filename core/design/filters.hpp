// Second-order Butterworth shelves and cuts, by the bilinear transform. Not for the audio thread.
#pragma once

#include <cstdint>

#include "core/network/biquad.hpp"
#include "core/parameters/settings.hpp"

namespace ffdn {

/// Corners above this part of the sample rate are out of a filter's reach.
inline constexpr double highest_corner = 0.47;

enum class Side : std::uint8_t { low, high };

/// `decibels` on one side of the corner, none on the other and half at the corner.
Biquad shelf(Side side, double corner_hz, double decibels, double sample_rate);

/// The part of a gentle shelf's decibels that it gives at `hz`.
double shelf_share(Side side, double corner_hz, double hz, double sample_rate);

/// `level_low` and `level_high`: both shelves if either is on, so that each keeps its place.
Filter level_shelves(const Settings& settings, double sample_rate);

/// `low_cut` and `high_cut`, where they are on.
Filter cuts(const Settings& settings, double sample_rate);

}  // namespace ffdn
