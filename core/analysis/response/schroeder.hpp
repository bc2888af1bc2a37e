// Schroeder's backward integral, from which ISO 3382-1 takes decay times and clarity. Not for the
// audio thread.
#pragma once

#include <cstddef>
#include <span>
#include <string_view>
#include <vector>

#include "core/analysis/response/noise_floor.hpp"

namespace ffdn {

/// The energy still to come at each frame. The noise is subtracted, the sum stops where the decay
/// is lost, and what would have followed is extrapolated.
class SchroederIntegral {
public:
    /// Takes the energy from the onset on.
    SchroederIntegral(std::span<const double> energy, double rate,
                      double most_noise_power = any_noise_power);

    [[nodiscard]] double sample_rate() const { return sample_rate_; }
    /// How far the decay could be followed.
    [[nodiscard]] std::size_t frames() const { return remaining_.size(); }
    /// Otherwise the response fades or stops there.
    [[nodiscard]] bool ends_in_noise() const { return truncation_.noise_power.has_value(); }

    /// Without the noise, and with what would have followed.
    [[nodiscard]] double total_energy() const { return total_energy_; }
    /// The share of all energy that comes from `frame` on, which must be under `frames()`.
    [[nodiscard]] double share_at(std::size_t frame) const { return remaining_[frame]; }
    [[nodiscard]] double db_at(std::size_t frame) const;
    /// The first frame at or under this level, or `frames()`.
    [[nodiscard]] std::size_t first_under(double decibels) const;
    /// The energy's centre of gravity, in frames.
    [[nodiscard]] double centre_frame() const;

    /// Why the curve can't be followed down to this level, or nothing if it can.
    [[nodiscard]] std::string_view why_not_down_to(double decibels) const;

private:
    [[nodiscard]] bool holds_level() const;

    double sample_rate_;
    bool too_short_;
    Truncation truncation_;
    std::vector<double> remaining_;
    double total_energy_ = 0;
};

}  // namespace ffdn
