#include "core/network/ambisonics.hpp"

#include <cmath>
#include <numbers>

namespace ffdn {

std::string why_unfit(OutputLayout layout, std::size_t outputs) {
    if (layout != OutputLayout::ambisonic || outputs == 4 || outputs == 9 || outputs == 16)
        return {};
    return "layout ambisonic needs 4, 9 or 16 outputs, not " + std::to_string(outputs);
}

std::array<double, 16> ambisonic_gains(Vector3 direction) {
    const auto [x, y, z] = direction;
    constexpr double root3 = std::numbers::sqrt3;
    const double root15 = std::sqrt(15.0);
    const double root3_8 = std::sqrt(3.0 / 8);
    const double root5_8 = std::sqrt(5.0 / 8);
    return {1,
            y,
            z,
            x,
            root3 * x * y,
            root3 * y * z,
            (3 * z * z - 1) / 2,
            root3 * x * z,
            root3 / 2 * (x * x - y * y),
            root5_8 * y * (3 * x * x - y * y),
            root15 * x * y * z,
            root3_8 * y * (5 * z * z - 1),
            z * (5 * z * z - 3) / 2,
            root3_8 * x * (5 * z * z - 1),
            root15 / 2 * z * (x * x - y * y),
            root5_8 * x * (x * x - 3 * y * y)};
}

double diffuse_field_gain(std::size_t channel) {
    const double order = std::floor(std::sqrt(static_cast<double>(channel)));
    return 1 / std::sqrt(2 * order + 1);
}

}  // namespace ffdn
