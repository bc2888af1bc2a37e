// A room beside its fit: the decay curves, the echo density and the figures by octave.
#include <algorithm>
#include <cmath>
#include <utility>

#include "cli/plot/chart.hpp"
#include "cli/plot/figures.hpp"
#include "cli/report/table.hpp"

namespace ffdn {
namespace {

Chart fitted_decay_chart(const RoomFit& fit) {
    constexpr double floor_db = -60;
    double seconds = 0;
    const auto points_of = [&](const RoomCurves& curves) {
        std::vector<Place> points = evenly_spaced(curves.decay_db, curves.decay_step_seconds);
        std::erase_if(points, [](Place point) { return point.y < floor_db; });
        if (!points.empty()) seconds = std::max(seconds, points.back().x);
        return points;
    };
    std::vector<Series> series{{"Room", Style::line, blue, points_of(fit.room)},
                               {"Fit", Style::dashed, red, points_of(fit.result)}};
    return {"Decay", linear_axis("Time from the direct sound (s)", 0, seconds),
            rounded_axis("Energy to come (dB)", floor_db, 0), std::move(series)};
}

Chart fitted_density_chart(const RoomFit& fit) {
    const auto points_of = [](const DensityProfile& profile) {
        return evenly_spaced(profile.density, 1000 * profile.step_seconds);
    };
    const std::vector<Series> series{
        {"Room", Style::line, blue, points_of(fit.room.echo_density)},
        {"Fit", Style::dashed, red, points_of(fit.result.echo_density)}};
    return {"Echo density", linear_axis("Time from the direct sound (ms)", 0, 250),
            rounded_axis("Density (noise is 1)", 0, std::max(1.2, highest(series))), series};
}

/// The axis always shows 0.
Chart fitted_octave_chart(const RoomFit& fit, Figure RoomFigures::* figure, const char* title,
                          const char* label) {
    std::vector<std::string> names;
    std::vector<Series> series{{"Room", Style::line_and_marks, blue},
                               {"Fit", Style::line_and_marks, red}};
    double lowest = 0;
    for (const OctaveMatch& octave : fit.octaves) {
        const auto place = static_cast<double>(names.size());
        const double room = (octave.room.*figure).value;
        const double result = (octave.result.*figure).value;
        series[0].points.push_back({place, room});
        series[1].points.push_back({place, result});
        lowest = std::fmin(lowest, std::fmin(room, result));
        names.push_back(fixed(octave.centre_hz, 0));
    }
    return {title, named_axis("Octave (Hz)", names),
            rounded_axis(label, 1.1 * lowest, 1.1 * highest(series)), series};
}

}  // namespace

std::string plot_fit(const std::string& subject, const RoomFit& fit) {
    std::vector<Chart> charts{
        fitted_decay_chart(fit),
        fitted_density_chart(fit),
        fitted_octave_chart(fit, &RoomFigures::t30, "T30", "Time to fall by 60 dB (s)"),
        fitted_octave_chart(fit, &RoomFigures::edt, "EDT", "Time to fall by 60 dB (s)"),
        fitted_octave_chart(fit, &RoomFigures::c80_db, "C80", "Early over late (dB)"),
        fitted_octave_chart(fit, &RoomFigures::level_db, "Level", "Against the mean (dB)")};
    if (fit.errors.coherence.measured()) {
        charts.push_back(fitted_octave_chart(fit, &RoomFigures::coherence, "Coherence",
                                             "Correlation of left and right"));
    }
    return draw_page(subject, charts, 2, 260);
}

}  // namespace ffdn
