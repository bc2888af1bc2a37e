// The studies, with the paper's figures beside the measured ones.
#include <algorithm>
#include <cmath>

#include "cli/plot/chart.hpp"
#include "cli/plot/figures.hpp"
#include "cli/report/table.hpp"

namespace ffdn {
namespace {

/// One histogram for each number of stages.
Chart decay_chart(std::span<const DecayResult> results, bool tilted, Attenuation attenuation) {
    const bool lumped = attenuation == Attenuation::lumped;
    const double widest = lumped ? 40 : 5;
    Chart chart{std::string(lumped ? "The paper's lumped attenuation" : "Our attenuation") +
                    (tilted ? ", 5 s falling to 1 s" : ", flat 5 s"),
                rounded_axis("T60 against the target (%)", -widest, widest, 10),
                logarithmic_axis("Share of the modes (%)", 0.001, 100)};
    for (const DecayResult& result : results) {
        if (result.tilted != tilted || result.attenuation != attenuation) continue;
        std::vector<double> percentages = result.errors;
        for (double& error : percentages) error *= 100;
        chart.series.push_back({"K = " + std::to_string(result.stages), Style::line,
                                palette.at(result.stages), histogram(percentages, chart.x, 81)});
    }
    return chart;
}

Place cost_and_pulses(const OperationCount& count, std::size_t pulses) {
    return {static_cast<double>(count.additions + count.multiplications + count.delay_accesses),
            static_cast<double>(pulses)};
}

}  // namespace

std::string plot_study(std::span<const MixingResult> results) {
    Series trials{"Trial", Style::dots, sky};
    Series boxes{"Median and quartiles", Style::line, ink};
    Series paper{"Paper", Style::marks, red};
    std::vector<std::string> names;
    double lowest = 0.05;
    for (const MixingResult& result : results.subspan(1)) {
        const auto x = static_cast<double>(names.size());
        const auto count = static_cast<double>(result.ratios.size());
        for (const Place trial : evenly_spaced(result.ratios, 0.3 / count)) {
            trials.points.push_back({x - 0.15 + trial.x, trial.y});
        }
        const auto [least, lower, median, upper, most] = spread_of(result.ratios);
        const double left = x - 0.2;
        const double right = x + 0.2;
        boxes.points.insert(boxes.points.end(), {{left, median},
                                                 {right, median},
                                                 gap,
                                                 {left, lower},
                                                 {right, lower},
                                                 {right, upper},
                                                 {left, upper},
                                                 {left, lower},
                                                 gap});
        if (const auto ratio = result.paper_ratio) paper.points.push_back({x + 0.28, *ratio});
        lowest = std::min(lowest, least);
        names.emplace_back(result.description);
    }
    const Axis y = logarithmic_axis("Mixing time over that of a scalar matrix with 4 lines",
                                    lowest / 1.2, std::max(1.0, 1.2 * highest({trials})));
    return draw_page("Relative mixing time",
                     {{count_of(results.front().ratios.size(), "trial"),
                       named_axis("Feedback matrix", names),
                       y,
                       {trials, boxes, paper}}},
                     1, 460);
}

std::string plot_study(std::span<const DecayResult> results) {
    std::vector<Chart> charts;
    for (const bool tilted : {false, true}) {
        charts.push_back(decay_chart(results, tilted, Attenuation::lumped));
        charts.push_back(decay_chart(results, tilted, Attenuation::distributed));
    }
    return draw_page("Modal decay of a velvet network with 4 lines and K stages", charts, 2);
}

std::string plot_study(std::span<const OperationsResult> results) {
    Series paper{"As the paper prints it", Style::dashed, ink};
    std::vector<Series> series;
    std::size_t lines = 0;
    for (const OperationsResult& result : results) {
        if (result.lines != lines) {
            lines = result.lines;
            series.push_back({(result.stages == 0 ? "Scalar, " : "") + count_of(lines, "line"),
                              Style::line_and_marks, palette.at(series.size())});
            paper.points.push_back(gap);
        }
        series.back().points.push_back(cost_and_pulses(result.counted, result.pulses));
        paper.points.push_back(cost_and_pulses(result.paper, result.paper_pulses));
    }
    series.push_back(paper);
    return draw_page(
        "Pulses against cost",
        {{"Paraunitary Hadamard matrices with 2, 3 and 4 stages",
          logarithmic_axis("Additions, multiplications and delay accesses per sample", 10, 1000),
          logarithmic_axis("Pulses per filter", 0.5, 1e6), series}},
        1, 440);
}

}  // namespace ffdn
