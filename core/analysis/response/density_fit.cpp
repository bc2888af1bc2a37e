// The model is log y = w·(log a + n·log t) + (1 − w)·log e, where w falls from 1 to 0 around the
// mixing time. For a given mixing time it is linear in n and log e, so a search along that one
// variable finds the best fit of all, with no starting guess.
#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "core/analysis/numerics/statistics.hpp"
#include "core/analysis/response/sorted_density.hpp"

namespace ffdn {
namespace {

constexpr double blend_seconds = 0.02;
constexpr double floor_search_seconds = 0.2;
constexpr double density_offset = 1e-4;

double rising_weight(double seconds, double mixing_seconds) {
    const double distance = (seconds - mixing_seconds) / blend_seconds;
    if (std::abs(distance) > 10) return distance < 0 ? 1 : 0;
    return (1 - std::tanh(distance)) / 2;
}

struct FitPoint {
    double seconds;
    double log_seconds;
    double log_density;
};

struct Candidate {
    DensityFit fit{};
    double error = std::numeric_limits<double>::infinity();
};

Candidate fit_at(const std::vector<FitPoint>& points, double log_mixing, double floor) {
    const double mixing_seconds = std::exp(log_mixing);
    double x_sum = 0;
    double y_sum = 0;
    double xx = 0;
    double xy = 0;
    double yy = 0;
    for (const FitPoint& point : points) {
        const double x =
            rising_weight(point.seconds, mixing_seconds) * (point.log_seconds - log_mixing);
        x_sum += x;
        y_sum += point.log_density;
        xx += x * x;
        xy += x * point.log_density;
        yy += point.log_density * point.log_density;
    }
    const auto count = static_cast<double>(points.size());
    const double spread = xx - x_sum * x_sum / count;
    const double n = spread > 0 ? std::clamp((xy - x_sum * y_sum / count) / spread, 0.0, 5.0) : 0;
    const double log_e = std::min((y_sum - n * x_sum) / count, std::numbers::ln2);
    const double error =
        yy + n * n * xx + count * log_e * log_e - 2 * (n * xy + log_e * y_sum - n * log_e * x_sum);
    return {{mixing_seconds, n, floor, std::exp(log_e)}, error};
}

}  // namespace

double DensityFit::density_at(double seconds) const {
    const double weight = rising_weight(seconds, mixing_seconds);
    return floor - density_offset + rise * std::pow(seconds / mixing_seconds, exponent * weight);
}

std::optional<DensityFit> fit_density(const DensityProfile& profile) {
    const std::vector<double>& density = profile.density;
    if (profile.seconds_at(density.size()) < 1.5 * floor_search_seconds) return std::nullopt;
    std::size_t lowest = 0;
    for (std::size_t index = 0; profile.seconds_at(index) < floor_search_seconds; ++index) {
        if (density[index] < density[lowest]) lowest = index;
    }
    std::vector<FitPoint> points;
    for (std::size_t index = std::max<std::size_t>(lowest, 1); index < density.size(); ++index) {
        const double seconds = profile.seconds_at(index);
        const double above = std::max(density[index] - density[lowest], 0.0) + density_offset;
        points.push_back({seconds, std::log(seconds), std::log(above)});
    }
    if (points.size() < 3) return std::nullopt;

    constexpr int steps = 64;
    double low = points.front().log_seconds;
    double high = points.back().log_seconds;
    Candidate best;
    for (int zoom = 0; zoom < 2; ++zoom) {
        const double step = (high - low) / steps;
        for (int index = 0; index <= steps; ++index) {
            const Candidate candidate = fit_at(points, low + step * index, density[lowest]);
            if (candidate.error < best.error) best = candidate;
        }
        low = std::max(low, std::log(best.fit.mixing_seconds) - step);
        high = std::min(high, std::log(best.fit.mixing_seconds) + step);
    }
    return best.fit;
}

Figure fitted_mixing_time(const DensityProfile& profile) {
    const std::optional<DensityFit> fit = fit_density(profile);
    if (!fit) return Figure::missing("it needs 0.3 s of decay");
    if (fit->floor > 0.9) {
        return Figure::missing("the response is dense from its start, so there is no rise to fit");
    }
    const auto last_tenth = static_cast<std::ptrdiff_t>(profile.density.size() / 10 + 1);
    const double final_density =
        quantile({profile.density.end() - last_tenth, profile.density.end()}, 0.5);
    if (final_density < 0.8 ||
        fit->mixing_seconds > 0.95 * profile.seconds_at(profile.density.size())) {
        return Figure::missing("the density has not levelled off near 1 when the response ends");
    }
    return {fit->mixing_seconds};
}

}  // namespace ffdn
