#include "core/analysis/response/clarity.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "core/analysis/response/bands.hpp"

namespace ffdn {
namespace {

/// As for EDT. With less decay, too much of the energy would be extrapolated.
constexpr double least_depth_db = -16;

Figure early_to_late_db(const SchroederIntegral& integral, double seconds) {
    const auto split = static_cast<std::size_t>(std::ceil(seconds * integral.sample_rate()));
    if (split >= integral.frames()) return Figure::missing("the decay is over too soon");
    // At least three quarters of the late energy are measured.
    const auto why = integral.why_not_down_to(integral.db_at(split) - 6);
    if (!why.empty()) return Figure::missing(why);
    const double clarity_db = power_to_db(1 / integral.share_at(split) - 1);
    return clarity_db < lowest_clarity_db ? Figure::missing("no sound comes so early")
                                          : Figure{clarity_db};
}

}  // namespace

Clarity clarity(const SchroederIntegral& integral, double delay_seconds) {
    if (const auto why = integral.why_not_down_to(least_depth_db); !why.empty()) {
        return {Figure::missing(why), Figure::missing(why), Figure::missing(why)};
    }
    return {early_to_late_db(integral, 0.05 + delay_seconds),
            early_to_late_db(integral, 0.08 + delay_seconds),
            {std::max(integral.centre_frame() / integral.sample_rate() - delay_seconds, 0.0)}};
}

}  // namespace ffdn
