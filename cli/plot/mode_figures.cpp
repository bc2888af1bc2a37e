// A network's modes: their decay against frequency, its distribution, and their strength.
#include <algorithm>
#include <cmath>

#include "cli/plot/chart.hpp"
#include "cli/plot/figures.hpp"

namespace ffdn {
namespace {

constexpr double lowest_hz = 10;

Axis frequency_axis(double sample_rate) {
    return logarithmic_axis("Frequency (Hz)", lowest_hz, sample_rate / 2);
}

std::vector<Place> target_line(const DecayCurve& target, double factor, double sample_rate) {
    constexpr double steps = 200;
    std::vector<Place> points;
    for (int step = 0; step <= steps; ++step) {
        const double hz = lowest_hz * std::pow(sample_rate / 2 / lowest_hz, step / steps);
        points.push_back({hz, factor * target.seconds_at(hz)});
    }
    return points;
}

Chart decay_chart(std::span<const Mode> modes, const std::optional<DecayCurve>& target,
                  double sample_rate) {
    std::vector<Series> series{{"Mode", Style::dots, sky}};
    for (const Mode& mode : modes) {
        const double hz = mode.frequency_hz(sample_rate);
        if (hz >= lowest_hz) series[0].points.push_back({hz, mode.t60_seconds(sample_rate)});
    }
    if (target) {
        const auto line = [&](double error) {
            return target_line(*target, 1 + error, sample_rate);
        };
        series.push_back({"Target", Style::dashed, ink, line(0)});
        series.push_back({"5% from it", Style::dashed, red, line(audible_decay_error)});
        series.push_back({{}, Style::dashed, red, line(-audible_decay_error)});
    }
    return {"Decay time", frequency_axis(sample_rate),
            rounded_axis("T60 (s)", 0, 1.02 * highest(series)), series};
}

Chart distribution_chart(const ModeSummary& summary, const std::optional<DecayCurve>& target,
                         double sample_rate) {
    const double median = summary.whole.t60_seconds.median;
    std::vector<double> errors;
    if (target) {
        errors = decay_errors(summary.decaying, *target, sample_rate);
    } else {
        for (const Mode& mode : summary.decaying) {
            errors.push_back(mode.t60_seconds(sample_rate) / median - 1);
        }
    }
    constexpr double audible = 100 * audible_decay_error;
    double widest = 1.2 * audible;
    for (double& error : errors) widest = std::max(widest, std::abs(error *= 100));
    const Axis x = rounded_axis(
        target ? "T60 against the target (%)" : "T60 against the median (%)", -widest, widest, 12);
    std::vector<Series> series{{"Modes", Style::line, blue, histogram(errors, x, 121)}};
    const Axis y = rounded_axis("Share of the modes (%)", 0, highest(series));
    series.push_back({"Just audible",
                      Style::dashed,
                      red,
                      {{-audible, 0}, {-audible, y.high}, gap, {audible, 0}, {audible, y.high}}});
    return {"Distribution of the decay time", x, y, series};
}

Chart residue_chart(std::span<const Mode> modes, double sample_rate) {
    Series series{"Mode", Style::dots, green};
    double loudest = -300;
    for (const Mode& mode : modes) {
        if (mode.from_filter || !mode.converged) continue;
        const double level = 20 * std::log10(std::abs(mode.residue));
        series.points.push_back({mode.frequency_hz(sample_rate), level});
        loudest = std::fmax(loudest, level);
    }
    const Axis y = rounded_axis("Residue (dB)", loudest - 70, loudest, 8);
    std::erase_if(series.points,
                  [&](Place point) { return point.x < lowest_hz || point.y < y.low; });
    return {"Strength", frequency_axis(sample_rate), y, {series}};
}

}  // namespace

std::string plot_modes(const std::string& subject, std::span<const Mode> modes,
                       const ModeSummary& summary, const std::optional<DecayCurve>& target,
                       double sample_rate) {
    std::vector<Chart> charts;
    if (!summary.decaying.empty()) {
        charts.push_back(decay_chart(summary.decaying, target, sample_rate));
        charts.push_back(distribution_chart(summary, target, sample_rate));
    }
    charts.push_back(residue_chart(modes, sample_rate));
    return draw_page("Modes of " + subject, charts);
}

}  // namespace ffdn
