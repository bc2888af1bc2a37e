#include "core/analysis/statistics.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>

namespace ffdn {
namespace {

double quantile_of_sorted(const std::vector<double>& values, double fraction) {
    if (values.empty()) return std::numeric_limits<double>::quiet_NaN();
    const double place = fraction * static_cast<double>(values.size() - 1);
    const double below = values[static_cast<std::size_t>(std::floor(place))];
    const double above = values[static_cast<std::size_t>(std::ceil(place))];
    return below == above ? below : std::lerp(below, above, place - std::floor(place));
}

}  // namespace

double quantile(std::vector<double> values, double fraction) {
    std::ranges::sort(values);
    return quantile_of_sorted(values, fraction);
}

Spread spread_of(std::vector<double> values) {
    std::ranges::sort(values);
    const auto at = [&values](double fraction) { return quantile_of_sorted(values, fraction); };
    return {at(0), at(0.25), at(0.5), at(0.75), at(1)};
}

}  // namespace ffdn
