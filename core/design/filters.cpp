#include "core/design/filters.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

namespace ffdn {
namespace {

using Quadratic = std::array<double, 3>;

double warped(double hz, double sample_rate) {
    return std::tan(std::numbers::pi * std::min(hz / sample_rate, 0.4999));
}

/// s² + √2·w·s + w², as coefficients of z⁰, z⁻¹ and z⁻².
Quadratic butterworth(double w) {
    const double damping = std::numbers::sqrt2 * w;
    return {1 + damping + w * w, 2 * (w * w - 1), 1 - damping + w * w};
}

Biquad ratio(double gain, const Quadratic& zeros, const Quadratic& poles) {
    const double scale = gain / poles[0];
    return {scale * zeros[0], scale * zeros[1], scale * zeros[2], poles[1] / poles[0],
            poles[2] / poles[0]};
}

}  // namespace

Biquad shelf(Side side, double corner_hz, double decibels, double sample_rate) {
    const double corner = warped(corner_hz, sample_rate);
    const double gain = std::pow(10, decibels / 20);
    const double apart = std::pow(gain, 0.25);
    const Quadratic above = butterworth(corner * apart);
    const Quadratic below = butterworth(corner / apart);
    return side == Side::low ? ratio(1, above, below) : ratio(gain, below, above);
}

double shelf_share(Side side, double corner_hz, double hz, double sample_rate) {
    const double w = warped(hz, sample_rate) / warped(corner_hz, sample_rate);
    const double low_share = 1 / (1 + w * w * w * w);
    return side == Side::low ? low_share : 1 - low_share;
}

Filter level_shelves(const Settings& settings, double sample_rate) {
    if (settings.level_low_db == 0 && settings.level_high_db == 0) return {};
    const double high_hz = std::min(settings.crossover_high_hz, highest_corner * sample_rate);
    return {shelf(Side::low, settings.crossover_low_hz, settings.level_low_db, sample_rate),
            shelf(Side::high, high_hz, settings.level_high_db, sample_rate)};
}

Filter cuts(const Settings& settings, double sample_rate) {
    Filter filter;
    if (settings.low_cut_hz > low_cut_off_hz) {
        const double w = warped(settings.low_cut_hz, sample_rate);
        filter.push_back(ratio(1, {1, -2, 1}, butterworth(w)));
    }
    if (settings.high_cut_hz < std::min(high_cut_off_hz, highest_corner * sample_rate)) {
        const double w = warped(settings.high_cut_hz, sample_rate);
        filter.push_back(ratio(w * w, {1, 2, 1}, butterworth(w)));
    }
    return filter;
}

}  // namespace ffdn
