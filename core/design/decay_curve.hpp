// The reverberation time that the settings ask for, against frequency. Not for the audio thread.
#pragma once

#include <vector>

#include "core/design/filters.hpp"
#include "core/network/biquad.hpp"
#include "core/parameters/settings.hpp"

namespace ffdn {

/// Works in decay rates, which add up as a chain of shelves does in decibels.
class DecayCurve {
public:
    DecayCurve(const Settings& settings, double sample_rate);

    /// The designed T60. Infinite when frozen.
    [[nodiscard]] double seconds_at(double hz) const;

    /// The broadband rate of decay.
    [[nodiscard]] double decibels_per_second() const { return decibels_per_second_; }

    /// The broadband gain for a delay of this length.
    [[nodiscard]] double gain(double delay_samples) const;

    /// What that delay needs on top of `gain`, frequency by frequency, together with the share of
    /// `lumped_samples` more that have no filter of their own. With the delay's `gain` it never
    /// passes 1. Empty where the curve is flat; otherwise it has the same sections for every
    /// length.
    [[nodiscard]] Filter filter(double delay_samples, double lumped_samples = 0) const;

    /// The largest relative distance of T60 from its broadband value; 0 when flat.
    [[nodiscard]] double tilt() const;

    /// The longest T60 as a multiple of the broadband one.
    [[nodiscard]] double longest_multiple() const;

private:
    /// A change of the decay rate on one side of a corner.
    struct Step {
        Side side;
        double corner_hz;
        double decibels_per_second;
    };

    [[nodiscard]] double rate_at(double hz) const;
    [[nodiscard]] std::vector<double> rates() const;
    void fit_bands(const Bands& multiples);

    double sample_rate_;
    double decibels_per_second_;
    std::vector<Step> steps_;
    /// Frequencies close enough together to show every extreme.
    std::vector<double> grid_hz_;
    double slowest_rate_ = 0;
    double fastest_rate_ = 0;
};

}  // namespace ffdn
