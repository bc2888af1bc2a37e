#include "core/analysis/response/schroeder.hpp"

#include <algorithm>
#include <numeric>

#include "core/analysis/response/bands.hpp"

namespace ffdn {

SchroederIntegral::SchroederIntegral(std::span<const double> energy, double rate,
                                     double most_noise_power)
    : sample_rate_(rate),
      too_short_(energy.size() < fewest_decay_frames),
      truncation_(find_truncation(energy, rate, most_noise_power)),
      remaining_(truncation_.frame) {
    const double noise = truncation_.noise_power.value_or(0);
    double sum = truncation_.lost_energy();
    // Subtracting the noise can make the sum dip, but the curve must never rise.
    double highest = sum;
    for (std::size_t n = frames(); n-- > 0;) {
        sum += energy[n] - noise;
        remaining_[n] = highest = std::max(highest, sum);
    }
    for (double& share : remaining_) share /= highest;
    total_energy_ = highest;
}

double SchroederIntegral::db_at(std::size_t frame) const { return power_to_db(share_at(frame)); }

std::size_t SchroederIntegral::first_under(double decibels) const {
    const double share = db_to_power(decibels);
    return std::ranges::partition_point(remaining_, [share](double x) { return x > share; }) -
           remaining_.begin();
}

double SchroederIntegral::centre_frame() const {
    // By parts, the first moment of the energy is the area under its backward integral.
    return std::reduce(remaining_.begin() + 1, remaining_.end()) +
           remaining_.back() * truncation_.time_constant;
}

bool SchroederIntegral::holds_level() const {
    // A decay takes as long for each 5 dB. Sound that holds its level and then stops does not.
    const std::size_t start = first_under(-5);
    if (start <= 2 * (first_under(-15) - first_under(-10)) + frames() / 4) return false;
    // Nor does a direct sound with a long pre-delay, but there the wait is silent.
    const auto direct_end = std::min(static_cast<std::size_t>(0.05 * sample_rate_), start / 4);
    const double direct = 1 - share_at(direct_end);
    const double wait = share_at(direct_end) - share_at(start / 2);
    return direct < 0.01 || wait > direct / 100;
}

std::string_view SchroederIntegral::why_not_down_to(double decibels) const {
    if (too_short_) return "the response is too short";
    if (frames() == 0) return "the response does not decay";
    if (db_at(frames() - 1) > decibels) {
        return truncation_.noise_power ? "the noise floor is too high"
                                       : "the response ends before it has decayed enough";
    }
    if (holds_level()) {
        return "the sound holds its level or comes again, as music or noise does";
    }
    return {};
}

}  // namespace ffdn
