#include "cli/plot/series.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

namespace ffdn {
namespace {

/// A run of neighbouring points that share a column of pixels.
struct Column {
    double x;
    double first;
    double last;
    double top;
    double bottom;
    bool after_gap;
};

bool is_gap(Place place) { return std::isnan(place.x) || std::isnan(place.y); }

std::vector<Column> columns_of(std::span<const Place> places) {
    std::vector<Column> columns;
    bool after_gap = true;
    for (const Place place : places) {
        if (!is_gap(place)) {
            if (after_gap || std::abs(place.x - columns.back().x) >= 0.8) {
                columns.push_back({place.x, place.y, place.y, place.y, place.y, after_gap});
            }
            Column& column = columns.back();
            column.last = place.y;
            column.top = std::min(column.top, place.y);
            column.bottom = std::max(column.bottom, place.y);
        }
        after_gap = is_gap(place);
    }
    return columns;
}

Path line_through(std::span<const Place> places) {
    Path path;
    for (const Column& column : columns_of(places)) {
        const Place start{column.x, column.first};
        column.after_gap ? path.move_to(start) : path.line_to(start);
        const bool rises = column.last < column.first;
        double y = column.first;
        for (const double next : {rises ? column.bottom : column.top,
                                  rises ? column.top : column.bottom, column.last}) {
            if (std::abs(next - y) > 0.3) path.line_to({column.x, y = next});
        }
    }
    return path;
}

Path stems_to(std::vector<Place> places, double zero) {
    std::erase_if(places, [zero](Place place) { return !(std::abs(place.y - zero) > 0.05); });
    Path path;
    for (const Column& column : columns_of(places)) {
        path.move_to({column.x, std::min(column.top, zero)});
        path.line_to({column.x, std::max(column.bottom, zero)});
    }
    return path;
}

Path dots_at(std::span<const Place> places) {
    constexpr double cell = 2;
    Path path;
    std::set<std::pair<long, long>> taken;
    for (const Place place : places) {
        if (is_gap(place)) continue;
        if (taken.emplace(std::lround(place.x / cell), std::lround(place.y / cell)).second) {
            path.move_to(place).line_to(place);
        }
    }
    return path;
}

}  // namespace

std::vector<Place> evenly_spaced(std::span<const double> values, double step) {
    std::vector<Place> points;
    points.reserve(values.size());
    for (const double value : values) {
        points.push_back({static_cast<double>(points.size()) * step, value});
    }
    return points;
}

std::vector<Place> histogram(std::span<const double> values, const Axis& axis, std::size_t bins) {
    const auto count = static_cast<double>(bins);
    std::vector<double> shares(bins);
    for (const double value : values) {
        const double bin = std::clamp(axis.fraction(value) * count, 0.0, count - 1);
        shares[static_cast<std::size_t>(bin)] += 100 / static_cast<double>(values.size());
    }
    std::vector<Place> outline;
    for (std::size_t bin = 0; bin < bins; ++bin) {
        if (shares[bin] == 0) continue;
        const double left = std::lerp(axis.low, axis.high, static_cast<double>(bin) / count);
        const double right = left + (axis.high - axis.low) / count;
        if (bin == 0 || shares[bin - 1] == 0) outline.insert(outline.end(), {gap, {left, 0}});
        outline.insert(outline.end(), {{left, shares[bin]}, {right, shares[bin]}});
        if (bin + 1 == bins || shares[bin + 1] == 0) outline.push_back({right, 0});
    }
    return outline;
}

void draw_series(Svg& svg, const Box& box, const Axis& x, const Axis& y, const Series& series) {
    const auto place_of = [&](Place point) {
        return Place{box.left + box.width * std::clamp(x.fraction(point.x), 0.0, 1.0),
                     box.bottom() - box.height * std::clamp(y.fraction(point.y), 0.0, 1.0)};
    };
    std::vector<Place> places(series.points.size());
    std::ranges::transform(series.points, places.begin(), place_of);
    const std::string_view colour = series.colour;
    switch (series.style) {
        case Style::line: return svg.stroke(line_through(places), {colour, 1.6});
        case Style::dashed: return svg.stroke(line_through(places), {colour, 1.3, true});
        case Style::line_and_marks:
            svg.stroke(line_through(places), {colour, 1.6});
            [[fallthrough]];
        case Style::marks: return svg.stroke(dots_at(places), {colour, 8});
        case Style::dots: return svg.stroke(dots_at(places), {colour, 3});
        case Style::stems: return svg.stroke(stems_to(places, place_of({0, 0}).y), {colour, 1});
    }
}

}  // namespace ffdn
