// A feedback matrix's filters, and the echoes that they spread.
#include <algorithm>
#include <cmath>

#include "cli/plot/chart.hpp"
#include "cli/plot/figures.hpp"
#include "cli/report/table.hpp"
#include "core/analysis/matrix/inspection.hpp"

namespace ffdn {
namespace {

/// Leaves room on both sides, so that no pulse hides under the frame.
Axis time_axis(std::string label, std::size_t samples, int most_ticks) {
    const double last = std::max(static_cast<double>(samples) - 1, 1.0);
    Axis axis = linear_axis(std::move(label), -0.03 * last, 1.03 * last, most_ticks);
    std::erase_if(axis.ticks,
                  [](const Tick& tick) { return tick.value != std::round(tick.value); });
    return axis;
}

double largest_coefficient(const FirStage& filters) {
    double largest = 0;
    for (const Matrix& tap : filters.taps) {
        for (const double value : tap.values()) largest = std::max(largest, std::abs(value));
    }
    return largest;
}

/// The start of one filter, for a grid in which the pulses run together.
Chart close_up(const std::vector<double>& filter, double peak) {
    constexpr std::size_t most_pulses = 100;
    std::size_t length = 0;
    for (std::size_t pulses = 0; length < filter.size() && pulses < most_pulses; ++length) {
        pulses += count_pulses({&filter[length], 1});
    }
    return {"A closer look at the filter from line 1 to line 1",
            time_axis("Time (samples)", length, 8),
            rounded_axis("Coefficient", -peak, peak, 4),
            {{"Its first pulses", Style::stems, blue, evenly_spaced({filter.data(), length}, 1)}}};
}

}  // namespace

std::string plot_filters(const std::string& subject, const FirStage& filters) {
    constexpr Box grid{84, 100, page_width - 140, 520};
    const std::size_t lines = filters.taps.front().rows();
    const double width = grid.width / static_cast<double>(lines);
    const double height = grid.height / static_cast<double>(lines);
    const double peak = largest_coefficient(filters);
    const Axis x = time_axis("Time (samples)", filters.taps.size(), lines <= 4 ? 4 : 2);
    Axis y = linear_axis("Coefficient", -1.15 * peak, 1.15 * peak, 4);
    const std::string range = significant(peak);
    y.ticks = {{-peak, "-" + range}, {peak, range}};
    if (lines <= 8) y.ticks.push_back({0, "0"});
    // In a fine grid, only every few cells have room for their labels.
    const std::size_t labelled = (lines + 7) / 8;

    const std::vector<double> first = filter_between(filters, 0, 0);
    const bool crowded = static_cast<double>(count_pulses(first)) > width / 2;
    const Box below{8, grid.bottom() + 52, page_width - 40, crowded ? 220.0 : 0.0};

    Svg svg(page_width, below.bottom(), "Feedback matrix of " + subject);
    if (crowded) draw_chart(svg, below, close_up(first, peak));
    draw_legend(svg, {grid.left, 54},
                {{"Each cell: one filter without attenuation, over " +
                      count_of(filters.taps.size(), "sample") + " and within ±" + range,
                  Style::stems,
                  blue,
                  {{}}}});
    for (std::size_t to = 0; to < lines; ++to) {
        for (std::size_t from = 0; from < lines; ++from) {
            const Box cell{grid.left + width * static_cast<double>(from),
                           grid.top + height * static_cast<double>(to), 0.92 * width,
                           0.88 * height};
            const Place centre{cell.left + cell.width / 2, cell.top + cell.height / 2};
            svg.line({cell.left, centre.y}, {cell.right(), centre.y}, grid_pen);
            svg.frame(cell, lines <= 16 ? frame_pen : grid_pen);
            draw_series(
                svg, cell, x, y,
                {{}, Style::stems, blue, evenly_spaced(filter_between(filters, from, to), 1)});
            if (lines <= 16 && from == 0 && to % labelled == 0) draw_y_ticks(svg, cell, y);
            if (lines <= 16 && to + 1 == lines && from % labelled == 0) draw_x_ticks(svg, cell, x);
            if (from != to || (lines > 32 && to % 2 == 1)) continue;
            svg.text({centre.x, grid.top - 6}, std::to_string(from + 1), {Anchor::middle, 11});
            svg.text({grid.right(), centre.y + 4}, std::to_string(to + 1), {.size = 11});
        }
    }
    const Place middle{grid.left + grid.width / 2, grid.top + grid.height / 2};
    const Font upright{.anchor = Anchor::middle, .upright = true};
    svg.text({middle.x, grid.top - 22}, "From line", {Anchor::middle});
    svg.text({grid.right() + 36, middle.y}, "To line", upright);
    svg.text({middle.x, grid.bottom() + 34}, x.label, {Anchor::middle});
    svg.text({22, middle.y}, y.label, upright);
    return svg.finish();
}

std::string plot_echoes(const std::string& subject, std::span<const Echo> echoes) {
    std::size_t longest = 0;
    for (const Echo& echo : echoes) longest = std::max(longest, echo.samples.size());
    std::vector<Chart> charts;
    for (const Echo& echo : echoes) {
        charts.push_back({"Pass " + std::to_string(charts.size()) + ": leaving line " +
                              std::to_string(echo.line + 1) + " from sample " +
                              std::to_string(echo.start),
                          time_axis("Time from the echo's first pulse (samples)", longest, 8),
                          rounded_axis("Amplitude", -echo.peak(), echo.peak(), 4),
                          {{count_of(count_pulses(echo.samples), "pulse"), Style::stems, blue,
                            evenly_spaced(echo.samples, 1)}}});
    }
    return draw_page("One echo through " + subject, charts, 1, 180);
}

}  // namespace ffdn
