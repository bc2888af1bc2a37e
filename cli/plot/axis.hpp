// A chart's axis: its range, scale and tick marks.
#pragma once

#include <string>
#include <vector>

namespace ffdn {

struct Tick {
    double value;
    std::string label;
};

struct Axis {
    /// With the unit.
    std::string label;
    double low;
    double high;
    bool logarithmic;
    std::vector<Tick> ticks;

    /// 0 at the low end and 1 at the high.
    [[nodiscard]] double fraction(double value) const;
};

/// Exactly this range, with up to about `most_ticks` at round values. An empty range is widened.
Axis linear_axis(std::string label, double low, double high, int most_ticks = 8);

/// The same, widened to the next ticks.
Axis rounded_axis(std::string label, double low, double high, int most_ticks = 6);

Axis logarithmic_axis(std::string label, double low, double high);

/// The names stand at 0, 1, 2 and so on.
Axis named_axis(std::string label, const std::vector<std::string>& names);

}  // namespace ffdn
