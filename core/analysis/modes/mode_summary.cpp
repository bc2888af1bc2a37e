#include "core/analysis/modes/mode_summary.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/analysis/response/bands.hpp"

namespace ffdn {
namespace {

ModalBand band_of(std::span<const Mode> modes, double low_hz, double high_hz,
                  const std::optional<DecayCurve>& target, double sample_rate) {
    std::vector<Mode> inside;
    std::vector<double> seconds;
    for (const Mode& mode : modes) {
        const double hz = mode.frequency_hz(sample_rate);
        if (hz < low_hz || (hz >= high_hz && high_hz < sample_rate / 2)) continue;
        inside.push_back(mode);
        seconds.push_back(mode.t60_seconds(sample_rate));
    }
    return {low_hz, high_hz, inside.size(), spread_of(seconds),
            spread_of(target ? decay_errors(inside, *target, sample_rate) : std::vector<double>{})};
}

}  // namespace

std::vector<double> decay_errors(std::span<const Mode> modes, const DecayCurve& curve,
                                 double sample_rate) {
    std::vector<double> errors;
    for (const Mode& mode : modes) {
        if (mode.from_filter || !mode.converged) continue;
        const double target = curve.seconds_at(mode.frequency_hz(sample_rate));
        errors.push_back(mode.t60_seconds(sample_rate) / target - 1);
    }
    return errors;
}

ModeSummary summarize(std::span<const Mode> modes, const std::optional<DecayCurve>& target,
                      double sample_rate) {
    ModeSummary summary;
    for (const Mode& mode : modes) {
        const double seconds = mode.t60_seconds(sample_rate);
        if (mode.multiplicity > 1) ++summary.repeated;
        if (!mode.converged) {
            ++summary.unconverged;
        } else if (mode.from_filter) {
            ++summary.from_filters;
        } else if (std::isinf(seconds)) {
            ++summary.lossless;
        } else if (seconds < 0) {
            ++summary.growing;
        } else {
            summary.decaying.push_back(mode);
        }
    }
    if (target) {
        summary.off_target = std::ranges::count_if(
            decay_errors(summary.decaying, *target, sample_rate),
            [](double error) { return std::abs(error) > audible_decay_error; });
    }
    const double top_hz = sample_rate / 2;
    summary.whole = band_of(summary.decaying, 0, top_hz, target, sample_rate);
    double low_hz = 0;
    for (int octave = 0; low_hz < top_hz; ++octave) {
        const double edge_hz = std::ldexp(octave_centres_hz[0] * std::numbers::sqrt2, octave);
        const double high_hz = edge_hz * std::numbers::sqrt2 < top_hz ? edge_hz : top_hz;
        summary.octaves.push_back(band_of(summary.decaying, low_hz, high_hz, target, sample_rate));
        low_hz = high_hz;
    }
    return summary;
}

}  // namespace ffdn
