#include "core/design/decay_curve.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/design/sparse_fit.hpp"
#include "core/network/linear_algebra.hpp"

namespace ffdn {
namespace {

/// A deeper shelf would grow so wide that it reached into the other bands.
constexpr double deepest_shelf_db = 40;
constexpr int middle_band = 5;
/// How far T60 may move, at any frequency, to save shelves: a tenth of what can be heard.
constexpr double tolerated_change = 0.005;

/// Sixths of an octave on the bilinear transform's scale, where all shelves are alike.
std::vector<double> frequency_grid(double sample_rate) {
    std::vector<double> grid{0, sample_rate / 2};
    const double lowest = std::numbers::pi * 8 / sample_rate;
    for (int step = 0; lowest * std::exp2(step / 6.0) < 50; ++step) {
        grid.push_back(std::atan(lowest * std::exp2(step / 6.0)) * sample_rate / std::numbers::pi);
    }
    return grid;
}

DecayCurve::Remainder largest_remainder(const Matrix& effects, const DecayCurve::Depths& depths) {
    DecayCurve::Remainder most;
    for (std::size_t point = 0; point < effects.rows(); ++point) {
        double sum = 0;
        for (std::size_t k = 0; k < depths.size(); ++k) sum += effects(point, k) * (1 - depths[k]);
        most = {std::max(most.tilt, std::abs(sum)), std::max(most.boost, -sum)};
    }
    return most;
}

}  // namespace

DecayCurve::DecayCurve(const Settings& settings, double sample_rate)
    : sample_rate_(sample_rate),
      decibels_per_second_(settings.freeze ? 0 : 60 / settings.decay_seconds),
      grid_hz_(frequency_grid(sample_rate)) {
    if (settings.freeze) return;
    const auto add_step = [&](Side side, double corner_hz, double multiple) {
        if (multiple == 1 || corner_hz > highest_corner * sample_rate) return;
        steps_.push_back({side, corner_hz, decibels_per_second_ * (1 / multiple - 1)});
    };
    add_step(Side::low, settings.crossover_low_hz, settings.decay_low);
    add_step(Side::high, settings.crossover_high_hz, settings.decay_high);

    const Bands& bands = settings.decay_bands;
    const bool has_bands = std::ranges::min(bands) != std::ranges::max(bands);
    if (!has_bands) {
        decibels_per_second_ /= bands[0];
        for (Step& step : steps_) step.decibels_per_second /= bands[0];
    } else {
        fit_bands(bands);
    }
    tabulate();
    slowest_rate_ = std::min(std::ranges::min(rates_), decibels_per_second_);
    // Of the curve as it was asked for, so that dropping steps can't cost a stage its filter.
    whole_ = largest_remainder(effects_, no_shelves());
    if (has_bands) drop_needless_steps();
}

/// Replaces the steps with a staircase that has one at every band edge.
void DecayCurve::fit_bands(const Bands& multiples) {
    std::vector<double> wanted;
    for (const double multiple : multiples) {
        const double hz = band_hz(static_cast<double>(wanted.size()));
        if (hz < highest_corner * sample_rate_) wanted.push_back(rate_at(hz) / multiple);
    }
    const double slowest_allowed = 0.85 * std::ranges::min(wanted);
    Staircase stairs{.slowest_base = slowest_allowed / 4};
    fit_stairs(stairs, wanted);

    // The outer stairs reach to the ends of the spectrum. One that has to overshoot, to make up for
    // its neighbour, would ring far too long out there. So it gets a neighbour on that side too.
    const std::size_t count = wanted.size();
    if (rate_at(sample_rate_ / 2) < slowest_allowed &&
        band_hz(static_cast<double>(count)) < highest_corner * sample_rate_) {
        wanted.push_back(wanted[count - 2]);
    }
    if (rate_at(0) < slowest_allowed) {
        wanted.insert(wanted.begin(), double{wanted[1]});
        stairs.first_band = -1;
    }
    if (wanted.size() != count) fit_stairs(stairs, wanted);

    // A fit to very uneven bands overshoots. The plain staircase can't, so give way to it.
    while (std::ranges::min(rates()) < slowest_allowed) {
        for (std::size_t stair = 0; stair < wanted.size(); ++stair) {
            stairs.rates[stair] = std::lerp(stairs.rates[stair], wanted[stair], 0.1);
        }
        build(stairs);
    }
}

/// Shelves overlap, so each stair's rate comes from a least-squares fit of the relative error.
void DecayCurve::fit_stairs(Staircase& stairs, const std::vector<double>& wanted) {
    // Even points are band centres. Odd ones are edges, which only keep the curve from swinging.
    const std::size_t count = wanted.size();
    Matrix shares(2 * count - 1, count);
    Matrix weights(shares.rows(), 1);
    for (std::size_t stair = 0; stair < count; ++stair) {
        Staircase only_this{std::vector<double>(count), stairs.first_band};
        only_this.rates[stair] = 1;
        build(only_this);
        for (std::size_t point = 0; point < shares.rows(); ++point) {
            const double hz = band_hz(stairs.first_band + static_cast<double>(point) / 2);
            const double target = std::sqrt(wanted[point / 2] * wanted[(point + 1) / 2]);
            weights(point, 0) = point % 2 == 0 ? 1 : 0.3;
            shares(point, stair) = weights(point, 0) * rate_at(hz) / target;
        }
    }
    const Matrix transposed = shares.transposed();
    stairs.rates = solve(transposed * shares, (transposed * weights).values());
    build(stairs);
}

/// Any stair can be the broadband rate, with low shelves below it and high ones above: the curve is
/// the same. It is the 1 kHz stair, unless that has overshot to a rate that would hardly decay.
void DecayCurve::build(const Staircase& stairs) {
    const std::vector<double>& rates = stairs.rates;
    auto base = static_cast<std::size_t>(middle_band - stairs.first_band);
    while (base > 0 && rates[base] < stairs.slowest_base) --base;
    if (rates[base] < stairs.slowest_base) base = std::ranges::max_element(rates) - rates.begin();
    decibels_per_second_ = rates[base];
    steps_.clear();
    for (std::size_t stair = 1; stair < rates.size(); ++stair) {
        const double edge_hz = band_hz(stairs.first_band + static_cast<double>(stair) - 0.5);
        const double rise = rates[stair] - rates[stair - 1];
        steps_.push_back(stair <= base ? Step{Side::low, edge_hz, -rise}
                                       : Step{Side::high, edge_hz, rise});
    }
}

void DecayCurve::tabulate() {
    effects_ = Matrix(grid_hz_.size(), steps_.size());
    rates_.assign(grid_hz_.size(), decibels_per_second_);
    for (std::size_t point = 0; point < grid_hz_.size(); ++point) {
        for (std::size_t k = 0; k < steps_.size(); ++k) {
            const auto& [side, corner_hz, rise] = steps_[k];
            effects_(point, k) = rise * shelf_share(side, corner_hz, grid_hz_[point], sample_rate_);
            rates_[point] += effects_(point, k);
        }
        for (std::size_t k = 0; k < steps_.size(); ++k) effects_(point, k) /= rates_[point];
    }
}

/// Each step costs a biquad on every line, and in a smooth curve its neighbours can do its work.
void DecayCurve::drop_needless_steps() {
    const Depths depths = fewest_shelves([](double) { return tolerated_change; });
    for (std::size_t k = 0; k < steps_.size(); ++k) steps_[k].decibels_per_second *= depths[k];
    std::erase_if(steps_, [](const Step& step) { return step.decibels_per_second == 0; });
    tabulate();
}

DecayCurve::Depths DecayCurve::fewest_shelves(
    const std::function<double(double)>& share_at_rate) const {
    Matrix terms = effects_;
    for (std::size_t point = 0; point < terms.rows(); ++point) {
        const double tolerance = share_at_rate(rates_[point]);
        for (std::size_t k = 0; k < terms.columns(); ++k) terms(point, k) /= tolerance;
    }
    return sparse_fit(terms);
}

DecayCurve::Remainder DecayCurve::remainder(const Depths& depths) const {
    return depths == no_shelves() ? whole_ : largest_remainder(effects_, depths);
}

double DecayCurve::rate_at(double hz) const {
    double rate = decibels_per_second_;
    for (const Step& step : steps_) {
        rate += step.decibels_per_second * shelf_share(step.side, step.corner_hz, hz, sample_rate_);
    }
    return rate;
}

std::vector<double> DecayCurve::rates() const {
    std::vector<double> result;
    result.reserve(grid_hz_.size());
    for (const double hz : grid_hz_) result.push_back(rate_at(hz));
    return result;
}

double DecayCurve::seconds_at(double hz) const { return 60 / rate_at(hz); }

double DecayCurve::gain(double delay_samples) const {
    return std::pow(10, -decibels_per_second_ * delay_samples / sample_rate_ / 20);
}

Filter DecayCurve::filter(double delay_samples, const Depths& depths,
                          std::span<const double> lumped_samples) const {
    Filter shelves;
    for (std::size_t k = 0; k < steps_.size(); ++k) {
        if (depths[k] == 0) continue;
        const Step& step = steps_[k];
        const double lumped = lumped_samples.empty() ? 0 : lumped_samples[k];
        const double seconds = (depths[k] * delay_samples + lumped) / sample_rate_;
        const double decibels =
            std::clamp(-step.decibels_per_second * seconds, -deepest_shelf_db, deepest_shelf_db);
        shelves.push_back(shelf(step.side, step.corner_hz, decibels, sample_rate_));
    }
    if (shelves.empty()) return shelves;

    // Deep shelves don't add up as gentle ones do. Whatever they come to, some loss must remain.
    double peak = 0;
    for (const double hz : grid_hz_) {
        peak = std::max(peak, power_gain(shelves, 2 * std::numbers::pi * hz / sample_rate_));
    }
    const double allowed = gain(delay_samples * (slowest_rate_ / decibels_per_second_ / 4 - 1));
    const double trim = std::min(1.0, allowed / std::sqrt(peak));
    shelves[0].b0 *= trim;
    shelves[0].b1 *= trim;
    shelves[0].b2 *= trim;
    return shelves;
}

double DecayCurve::longest_seconds() const { return 60 / slowest_rate_; }

}  // namespace ffdn
