#include "core/analysis/numerics/statistics.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <numeric>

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

double LineFit::deviation() const {
    return std::sqrt(std::max(y_spread_ - slope() * covariance_, 0.0) / count_);
}

double mean(std::span<const double> values) {
    return std::reduce(values.begin(), values.end()) / static_cast<double>(values.size());
}

std::vector<double> block_means(std::span<const double> values, std::size_t size) {
    std::vector<double> means;
    for (std::size_t n = 0; n + size <= values.size(); n += size) {
        means.push_back(mean(values.subspan(n, size)));
    }
    return means;
}

std::vector<double> moving_means(std::span<const double> values, std::size_t size) {
    std::vector<double> means;
    for (std::size_t n = 0; n + size <= values.size(); ++n) {
        means.push_back(mean(values.subspan(n, size)));
    }
    return means;
}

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
