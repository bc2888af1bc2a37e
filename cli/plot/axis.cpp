#include "cli/plot/axis.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "cli/report/table.hpp"

namespace ffdn {
namespace {

/// Keeps a tick at the very end of a range in spite of rounding.
constexpr double slack = 1e-6;

void widen_if_empty(double& low, double& high) {
    if (!std::isfinite(high - low)) low = high = 0;
    if (high - low > 1e-6 * std::abs(high) && high - low > 1e-100) return;
    const double margin = std::abs(high) > 1e-100 ? std::abs(high) / 10 : 1;
    low -= margin;
    high += margin;
}

/// 1, 2 or 5 times a power of ten.
double round_step(double least) {
    const double decade = std::pow(10, std::floor(std::log10(least)));
    for (const double digit : {1, 2, 5}) {
        if (digit * decade >= least * (1 - slack)) return digit * decade;
    }
    return 10 * decade;
}

Axis stepped_axis(std::string label, double low, double high, double step) {
    Axis axis{std::move(label), low, high, false, {}};
    for (auto index = std::llround(std::ceil(low / step - slack));
         index <= std::llround(std::floor(high / step + slack)); ++index) {
        const double value = static_cast<double>(index) * step;
        axis.ticks.push_back({value, significant(value, 8)});
    }
    return axis;
}

}  // namespace

double Axis::fraction(double value) const {
    return logarithmic ? std::log(value / low) / std::log(high / low)
                       : (value - low) / (high - low);
}

Axis linear_axis(std::string label, double low, double high, int most_ticks) {
    widen_if_empty(low, high);
    return stepped_axis(std::move(label), low, high, round_step((high - low) / most_ticks));
}

Axis rounded_axis(std::string label, double low, double high, int most_ticks) {
    widen_if_empty(low, high);
    const double step = round_step((high - low) / most_ticks);
    return stepped_axis(std::move(label), step * std::floor(low / step + slack),
                        step * std::ceil(high / step - slack), step);
}

Axis logarithmic_axis(std::string label, double low, double high) {
    Axis axis{std::move(label), low, high, true, {}};
    const bool only_decades = high / low > 10000;
    for (auto power = static_cast<int>(std::floor(std::log10(low)));
         power <= std::log10(high) + slack; ++power) {
        for (const double digit : {1, 2, 5}) {
            const double value = digit * std::pow(10, power);
            if (only_decades && digit != 1) continue;
            if (value < low * (1 - slack) || value > high * (1 + slack)) continue;
            axis.ticks.push_back({value, significant(value, 8)});
        }
    }
    return axis;
}

Axis named_axis(std::string label, const std::vector<std::string>& names) {
    Axis axis{std::move(label), -0.5, static_cast<double>(names.size()) - 0.5, false, {}};
    for (const std::string& name : names) {
        axis.ticks.push_back({static_cast<double>(axis.ticks.size()), name});
    }
    return axis;
}

}  // namespace ffdn
