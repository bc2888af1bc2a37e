// The balance of early and late energy, as in ISO 3382-1, A.2.3. Not for the audio thread.
#pragma once

#include "core/analysis/response/response.hpp"
#include "core/analysis/response/schroeder.hpp"

namespace ffdn {

/// Under this, the early part is silence, and the figure would tell only of noise or rounding.
inline constexpr double lowest_clarity_db = -40;

struct Clarity {
    /// The energy of the first 50 or 80 ms over all that follows.
    Figure c50_db;
    Figure c80_db;
    /// The energy's centre of gravity.
    Figure centre_seconds;
};

/// `delay_seconds` is how late a band filter has made the energy.
Clarity clarity(const SchroederIntegral& integral, double delay_seconds = 0);

}  // namespace ffdn
