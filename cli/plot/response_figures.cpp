// An impulse response: its waveform, echo density, decay curve and decay times.
#include <algorithm>
#include <cmath>

#include "cli/plot/chart.hpp"
#include "cli/plot/figures.hpp"
#include "cli/report/table.hpp"

namespace ffdn {
namespace {

Axis time_axis(double seconds) {
    return linear_axis("Time from the first arrival (s)", 0, seconds, 10);
}

Chart waveform_chart(const Response& early) {
    const std::vector<double> samples =
        early.channels.empty()
            ? std::vector<double>{}
            : std::vector<double>(early.channels[0].begin(), early.channels[0].end());
    double peak = 0;
    for (const double sample : samples) peak = std::max(peak, std::abs(sample));
    return {"Response",
            time_axis(static_cast<double>(early.frames()) / early.sample_rate),
            rounded_axis("Amplitude (full scale is 1)", -peak, peak, 4),
            {{"First channel with sound", Style::stems, blue,
              evenly_spaced(samples, 1 / early.sample_rate)}}};
}

Chart density_chart(const ResponseAnalysis& analysis, double seconds) {
    const auto points_of = [seconds](const DensityProfile& profile) {
        std::vector<Place> points = evenly_spaced(profile.density, profile.step_seconds);
        std::erase_if(points, [seconds](Place point) { return point.x > seconds; });
        return points;
    };
    std::vector<Series> series{{"Abel-Huang", Style::line, sky, points_of(analysis.abel_huang)},
                               {"Sorted", Style::line, red, points_of(analysis.sorted)}};
    if (analysis.fit) {
        Series fit{"Fit", Style::dashed, ink, series.back().points};
        for (Place& point : fit.points) point.y = analysis.fit->density_at(point.x);
        series.push_back(fit);
    }
    const Axis y = rounded_axis("Density (noise is 1)", 0, std::max(1.2, highest(series)), 8);
    const auto mark = [&](const std::string& name, const Figure& time, std::string_view colour) {
        if (!time.measured()) return;
        series.push_back({name + describe(time, 0, "ms", 1000),
                          Style::dashed,
                          colour,
                          {{time.value, 0}, {time.value, y.high}}});
    };
    mark("Abel-Huang mixing time, ", analysis.sound.mixing_seconds, blue);
    mark("Fitted mixing time, ", analysis.fitted_mixing_seconds, amber);
    return {"Echo density", time_axis(seconds), y, series};
}

Chart decay_chart(const ResponseAnalysis& analysis) {
    constexpr double floor_db = -80;
    std::vector<Place> curve = evenly_spaced(analysis.decay_curve_db, analysis.sorted.step_seconds);
    std::erase_if(curve, [](Place point) { return point.y < floor_db; });
    const Figure& t30 = analysis.broadband.t30;
    return {"Decay, with T30 " + describe(t30, 2, "s"),
            time_axis(curve.size() < 2 ? 1 : curve.back().x),
            rounded_axis("Energy to come (dB)", floor_db, 0),
            {{"Schroeder's integral", Style::line, blue, curve}}};
}

Chart octave_chart(const ResponseAnalysis& analysis) {
    std::vector<std::string> names;
    std::vector<Series> series{{"EDT", Style::line_and_marks, red},
                               {"T30", Style::line_and_marks, blue}};
    for (const OctaveFigures& octave : analysis.octaves) {
        const auto place = static_cast<double>(names.size());
        series[0].points.push_back({place, octave.decay.edt.value});
        series[1].points.push_back({place, octave.decay.t30.value});
        names.push_back(fixed(octave.centre_hz, 0));
    }
    return {"Decay time by octave, where it can be measured", named_axis("Octave (Hz)", names),
            rounded_axis("Time to fall by 60 dB (s)", 0, std::max(1.1 * highest(series), 0.1)),
            series};
}

}  // namespace

std::string plot_response(const std::string& subject, const Response& response,
                          const ResponseAnalysis& analysis) {
    // The build-up is what the first two charts are for.
    const double mixing_seconds =
        std::fmax(analysis.sound.mixing_seconds.value, analysis.fitted_mixing_seconds.value);
    const Response usable = usable_part(response);
    const Response early =
        std::isnan(mixing_seconds)
            ? usable
            : usable.part(0, usable.frames_in(std::max(0.5, 2.5 * mixing_seconds)));
    const Chart waveform = waveform_chart(early);
    return draw_page(subject,
                     {waveform, density_chart(analysis, waveform.x.high), decay_chart(analysis),
                      octave_chart(analysis)},
                     1, 260);
}

}  // namespace ffdn
