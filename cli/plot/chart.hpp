// Charts with labelled axes and a legend, laid out on an SVG page.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "cli/plot/series.hpp"

namespace ffdn {

inline constexpr double page_width = 900;
inline constexpr Pen frame_pen{"#999"};
inline constexpr Pen grid_pen{"#e8e8e8"};

struct Chart {
    std::string title;
    Axis x;
    Axis y;
    /// Drawn in this order.
    std::vector<Series> series{};
};

/// The highest y of any point, and at least 0.
double highest(const std::vector<Series>& series);

void draw_x_ticks(Svg& svg, const Box& box, const Axis& axis);
void draw_y_ticks(Svg& svg, const Box& box, const Axis& axis);

/// In one row, from `start` to the right.
void draw_legend(Svg& svg, Place start, const std::vector<Series>& series);

/// `cell` holds all of it, with its title and labels.
void draw_chart(Svg& svg, const Box& cell, const Chart& chart);

/// The text of an SVG file that has the charts in rows of `columns`.
std::string draw_page(std::string_view title, const std::vector<Chart>& charts,
                      std::size_t columns = 1, double row_height = 300);

}  // namespace ffdn
