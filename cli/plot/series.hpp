// The data of a chart, and how it is drawn between two axes.
#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "cli/plot/axis.hpp"
#include "cli/plot/svg.hpp"

namespace ffdn {

// From Okabe and Ito's palette, which colour-blind readers can tell apart.
inline constexpr std::string_view blue = "#0072b2";
inline constexpr std::string_view red = "#d55e00";
inline constexpr std::string_view green = "#009e73";
inline constexpr std::string_view amber = "#e69f00";
inline constexpr std::string_view sky = "#56b4e9";
inline constexpr std::string_view ink = "#222";
inline constexpr std::array palette{blue, red, green, amber};

enum class Style : std::uint8_t { line, dashed, line_and_marks, marks, dots, stems };

struct Series {
    /// For the legend. Empty stays out of it.
    std::string name;
    Style style;
    std::string_view colour;
    /// In the axes' units. A NaN breaks a line.
    std::vector<Place> points{};
};

inline const Place gap{std::numeric_limits<double>::quiet_NaN(), 0};

/// Values at 0, `step`, twice `step` and so on.
std::vector<Place> evenly_spaced(std::span<const double> values, double step);

/// The outline of a histogram over the axis's range, in percent of the values.
std::vector<Place> histogram(std::span<const double> values, const Axis& axis, std::size_t bins);

/// What the eye could not tell apart is drawn once, so the file stays small for any series.
void draw_series(Svg& svg, const Box& box, const Axis& x, const Axis& y, const Series& series);

}  // namespace ffdn
