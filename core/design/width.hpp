// How `width` and `width_bands` narrow a reverb's outputs. Not for the audio thread.
//
// Mid is what all the outputs have in common, or an ambisonic reverb's first channel. Side is all
// the rest.
#pragma once

#include "core/design/design.hpp"
#include "core/network/matrix.hpp"

namespace ffdn {

struct MidSideGains {
    double mid = 1;
    double side = 1;
};

/// The gains that give this width to a tail that has full width, and keep its level.
MidSideGains narrowing(double width, const ReverbFormat& format);

/// An orthogonal matrix from the outputs to mid, which is its first row, and the sides.
Matrix to_mid_and_side(const ReverbFormat& format);

/// `narrowing` as a matrix from the outputs to themselves.
Matrix narrowing_matrix(double width, const ReverbFormat& format);

/// `level_bands` and `width_bands` as decibels for mid and for side, on top of `width` itself.
std::array<Bands, 2> mid_and_side_levels(const Settings& settings, const ReverbFormat& format);

}  // namespace ffdn
