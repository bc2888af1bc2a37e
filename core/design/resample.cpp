#include "core/design/resample.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace ffdn {
namespace {

constexpr int zero_crossings = 24;
constexpr int points_per_crossing = 512;

/// One side of a sinc under a Blackman window.
const std::vector<float>& interpolation_kernel() {
    static const std::vector<float> table = [] {
        std::vector<float> values(zero_crossings * points_per_crossing + 2);
        values[0] = 1;
        for (int point = 1; point < zero_crossings * points_per_crossing; ++point) {
            const double angle = std::numbers::pi * point / points_per_crossing;
            const double window = 0.42 + 0.5 * std::cos(angle / zero_crossings) +
                                  0.08 * std::cos(2 * angle / zero_crossings);
            values[point] = static_cast<float>(window * std::sin(angle) / angle);
        }
        return values;
    }();
    return table;
}

}  // namespace

std::vector<float> resampled_response(std::span<const float> response, double ratio, double lead) {
    const std::vector<float>& kernel = interpolation_kernel();
    const double band = std::min(1.0, ratio);
    const double reach = zero_crossings / band;
    const auto length = static_cast<double>(response.size());

    std::vector<float> result(static_cast<std::size_t>(std::max(0.0, length * ratio + lead)));
    for (std::size_t n = 0; n < result.size(); ++n) {
        const double time = (static_cast<double>(n) - lead) / ratio;
        const auto first =
            static_cast<std::size_t>(std::clamp(std::ceil(time - reach), 0.0, length));
        const auto end = static_cast<std::size_t>(std::clamp(std::ceil(time + reach), 0.0, length));
        double sum = 0;
        for (std::size_t k = first; k < end; ++k) {
            const double place =
                std::abs(static_cast<double>(k) - time) * band * points_per_crossing;
            const auto point = static_cast<std::size_t>(place);
            const double part = place - static_cast<double>(point);
            sum += response[k] * (kernel[point] + part * (kernel[point + 1] - kernel[point]));
        }
        result[n] = static_cast<float>(sum * band / ratio);
    }
    return result;
}

}  // namespace ffdn
