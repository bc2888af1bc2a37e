#include "core/design/width.hpp"

#include <algorithm>
#include <cmath>

namespace ffdn {

MidSideGains narrowing(double width, const ReverbFormat& format) {
    if (format.layout == OutputLayout::ambisonic) return {1, width};
    const auto outputs = static_cast<double>(format.outputs);
    const double mid = std::lerp(std::sqrt(outputs), 1.0, width);
    const double level = std::sqrt((mid * mid + (outputs - 1) * width * width) / outputs);
    return {mid / level, width / level};
}

Matrix to_mid_and_side(const ReverbFormat& format) {
    const std::size_t outputs = format.outputs;
    if (format.layout == OutputLayout::ambisonic) return Matrix::identity(outputs);
    // Helmert's matrix: each further row sets one output against all those before it.
    Matrix matrix(outputs, outputs);
    for (std::size_t k = 0; k < outputs; ++k) {
        matrix(0, k) = 1 / std::sqrt(static_cast<double>(outputs));
        if (k == 0) continue;
        const auto count = static_cast<double>(k);
        const double weight = 1 / std::sqrt(count * (count + 1));
        for (std::size_t before = 0; before < k; ++before) matrix(k, before) = weight;
        matrix(k, k) = -count * weight;
    }
    return matrix;
}

Matrix narrowing_matrix(double width, const ReverbFormat& format) {
    const auto [mid, side] = narrowing(width, format);
    const Matrix basis = to_mid_and_side(format);
    Matrix gains = Matrix::identity(format.outputs);
    gains *= side;
    gains(0, 0) = mid;
    return basis.transposed() * gains * basis;
}

std::array<Bands, 2> mid_and_side_levels(const Settings& settings, const ReverbFormat& format) {
    // At −30 dB a band is as good as mono, and a deeper notch would only make the fit ripple.
    constexpr double least_side = 0.03;
    const double width = std::max(settings.width, least_side);
    const MidSideGains whole = narrowing(width, format);
    std::array<Bands, 2> levels{settings.level_bands_db, settings.level_bands_db};
    for (std::size_t band = 0; band < band_count; ++band) {
        const auto [mid, side] = narrowing(width * settings.width_bands[band], format);
        levels[0][band] += 20 * std::log10(mid / whole.mid);
        levels[1][band] += 20 * std::log10(std::max(side / whole.side, least_side));
    }
    return levels;
}

}  // namespace ffdn
