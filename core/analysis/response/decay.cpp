#include "core/analysis/response/decay.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/analysis/numerics/statistics.hpp"
#include "core/analysis/response/onset.hpp"

namespace ffdn {
namespace {

/// A fit ends this far above the curve's end, which makes the standard's 10 dB above the noise.
constexpr double margin_db = 6;
/// The most that the curve may stray from its line, as a root mean square.
constexpr double most_deviation_db = 1.8;
/// The direct sound and the first reflections come within this time.
constexpr double early_seconds = 0.05;
/// The least of the curve that a fit without them must cover. EDT spans less, and keeps them.
constexpr double least_range_db = 15;

LineFit fit_curve(const SchroederIntegral& integral, double top_db, double bottom_db) {
    const std::size_t begin = integral.first_under(top_db);
    const std::size_t end = integral.first_under(bottom_db);
    LineFit line;
    for (std::size_t n = begin; n < end; n += 1 + (end - begin) / 4096) {
        line.add(static_cast<double>(n), integral.db_at(n));
    }
    return line;
}

DecayFigures decay_figures(const SchroederIntegral& integral, double filter_delay_seconds) {
    // Starting just under 0 dB leaves out the wait for a band filter's output.
    return {decay_time(integral, -5, -35), decay_time(integral, -5, -25),
            decay_time(integral, -0.1, -10), clarity(integral, filter_delay_seconds)};
}

}  // namespace

Figure decay_time(const SchroederIntegral& integral, double top_db, double bottom_db) {
    if (const auto why = integral.why_not_down_to(bottom_db - margin_db); !why.empty()) {
        return Figure::missing(why);
    }
    LineFit line = fit_curve(integral, top_db, bottom_db);
    // Near the source, the early sound makes steps in the curve that aren't the room's decay.
    if (line.deviation() > most_deviation_db && top_db - bottom_db > least_range_db) {
        const auto early = static_cast<std::size_t>(early_seconds * integral.sample_rate());
        const double late_db = integral.db_at(std::min(early, integral.frames() - 1));
        const double lowest_db = std::min(bottom_db, late_db - least_range_db);
        if (integral.why_not_down_to(lowest_db - margin_db).empty()) {
            line = fit_curve(integral, std::min(top_db, late_db), lowest_db);
        }
    }
    if (!(line.slope() < 0)) return Figure::missing("the level falls in a step, not a slope");
    if (line.deviation() > most_deviation_db) {
        return Figure::missing(
            "the decay is far from straight: an echo, a click, a gate or a second slope bends it");
    }
    return {-60 / line.slope() / integral.sample_rate()};
}

Figure t30(std::span<const double> energy, double sample_rate) {
    return decay_time({energy, sample_rate}, -5, -35);
}

std::vector<double> decay_curve_db(const SchroederIntegral& integral, std::size_t hop) {
    std::vector<double> curve;
    for (std::size_t n = 0; n < integral.frames(); n += hop) curve.push_back(integral.db_at(n));
    return curve;
}

DecayFigures broadband_decay(const Response& response) {
    return decay_figures({energy_of(sounding_part(response)), response.sample_rate}, 0);
}

DecayFigures octave_decay(const Response& response, double centre_hz) {
    const double rate = response.sample_rate;
    if (centre_hz * std::numbers::sqrt2 >= rate / 2) {
        const Figure missing = Figure::missing("the band is too high for the sample rate");
        return {missing, missing, missing, {missing, missing, missing}};
    }
    DecayFigures figures = decay_figures({octave_energy(sounding_part(response), centre_hz), rate},
                                         octave_delay_seconds(centre_hz, rate));
    // The band-pass itself rings for 8 over its width.
    const double shortest_seconds = 10 / (centre_hz / std::numbers::sqrt2);
    for (Figure* figure : {&figures.t30, &figures.t20, &figures.edt}) {
        if (figure->value < shortest_seconds) {
            *figure = Figure::missing("the decay is as short as the band filter's own");
        }
    }
    return figures;
}

}  // namespace ffdn
