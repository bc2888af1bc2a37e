#include "cli/plot/chart.hpp"

#include <algorithm>
#include <cmath>

namespace ffdn {
namespace {

constexpr double title_height = 44;

double x_of(const Box& box, const Axis& axis, const Tick& tick) {
    return box.left + box.width * axis.fraction(tick.value);
}

double y_of(const Box& box, const Axis& axis, const Tick& tick) {
    return box.bottom() - box.height * axis.fraction(tick.value);
}

}  // namespace

double highest(const std::vector<Series>& series) {
    double most = 0;
    for (const Series& one : series) {
        for (const Place point : one.points) most = std::fmax(most, point.y);
    }
    return most;
}

void draw_x_ticks(Svg& svg, const Box& box, const Axis& axis) {
    for (const Tick& tick : axis.ticks) {
        const double x = x_of(box, axis, tick);
        svg.line({x, box.bottom()}, {x, box.bottom() + 4}, frame_pen);
        svg.text({x, box.bottom() + 17}, tick.label, {Anchor::middle, 11});
    }
}

void draw_y_ticks(Svg& svg, const Box& box, const Axis& axis) {
    for (const Tick& tick : axis.ticks) {
        const double y = y_of(box, axis, tick);
        svg.line({box.left - 4, y}, {box.left, y}, frame_pen);
        svg.text({box.left - 7, y + 4}, tick.label, {Anchor::end, 11});
    }
}

void draw_legend(Svg& svg, Place start, const std::vector<Series>& series) {
    constexpr double letter_width = 6;
    const Axis unit = linear_axis({}, 0, 1);
    for (const auto& [name, style, colour, points] : series) {
        if (name.empty() || points.empty()) continue;
        Series sample{{}, style, colour, {{0, 0.5}, {1, 0.5}}};
        if (style == Style::stems) sample.points = {{0.3, 1}, {0.6, 0.5}, {0.9, 0.8}};
        if (style == Style::dots) sample.points = {{0.3, 0.3}, {0.6, 0.7}, {0.9, 0.4}};
        if (style == Style::marks) sample.points = {{0.7, 0.5}};
        draw_series(svg, {start.x, start.y - 9, 18, 10}, unit, unit, sample);
        svg.text({start.x + 25, start.y}, name, {.size = 11});
        start.x += 40 + letter_width * static_cast<double>(name.size());
    }
}

void draw_chart(Svg& svg, const Box& cell, const Chart& chart) {
    const Box box{cell.left + 76, cell.top + 46, cell.width - 100, cell.height - 94};
    svg.text({box.left, cell.top + 17}, chart.title, {.size = 13, .bold = true});
    draw_legend(svg, {box.left, cell.top + 36}, chart.series);

    Path grid;
    for (const Tick& tick : chart.x.ticks) {
        const double x = x_of(box, chart.x, tick);
        grid.move_to({x, box.top}).line_to({x, box.bottom()});
    }
    for (const Tick& tick : chart.y.ticks) {
        const double y = y_of(box, chart.y, tick);
        grid.move_to({box.left, y}).line_to({box.right(), y});
    }
    svg.stroke(grid, grid_pen);
    svg.frame(box, frame_pen);
    draw_x_ticks(svg, box, chart.x);
    draw_y_ticks(svg, box, chart.y);
    svg.text({box.left + box.width / 2, box.bottom() + 34}, chart.x.label, {Anchor::middle});
    svg.text({cell.left + 22, box.top + box.height / 2}, chart.y.label,
             {.anchor = Anchor::middle, .upright = true});
    for (const Series& series : chart.series) draw_series(svg, box, chart.x, chart.y, series);
}

std::string draw_page(std::string_view title, const std::vector<Chart>& charts, std::size_t columns,
                      double row_height) {
    const std::size_t rows = (charts.size() + columns - 1) / columns;
    const double width = page_width / static_cast<double>(columns);
    Svg svg(page_width, title_height + row_height * static_cast<double>(rows), title);
    for (std::size_t index = 0; index < charts.size(); ++index) {
        const std::size_t row = index / columns;
        const Box cell{width * static_cast<double>(index % columns),
                       title_height + row_height * static_cast<double>(row), width, row_height};
        draw_chart(svg, cell, charts[index]);
    }
    return svg.finish();
}

}  // namespace ffdn
