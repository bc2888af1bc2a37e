// The reverberation time that the settings ask for, against frequency. Not for the audio thread.
#pragma once

#include <span>
#include <vector>

#include "core/design/filters.hpp"
#include "core/network/biquad.hpp"
#include "core/network/matrix.hpp"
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

    /// How many shelves make its shape; 0 when flat. They are counted from the most telling.
    [[nodiscard]] std::size_t shelves() const { return steps_.size(); }

    /// What that delay needs on top of `gain`, frequency by frequency, by the first `count`
    /// shelves. With the delay's `gain` it never passes 1. It has the same sections for every
    /// length.
    [[nodiscard]] Filter filter(double delay_samples, std::size_t count) const;

    /// The same where each of those shelves also stands in for so many samples of other delays.
    [[nodiscard]] Filter filter(double delay_samples, std::span<const double> lumped_samples) const;

    /// What the shelves after the first `count` add to the rate of decay, as a share of that rate.
    struct Remainder {
        /// The most, either way.
        double tilt = 0;
        /// The most by which they slow it.
        double boost = 0;
    };
    [[nodiscard]] Remainder remainder(std::size_t count) const { return remainders_.at(count); }

    /// The longest T60 as a multiple of the broadband one.
    [[nodiscard]] double longest_multiple() const;

private:
    /// A change of the decay rate on one side of a corner.
    struct Step {
        Side side;
        double corner_hz;
        double decibels_per_second;
        /// Its place in the order in which shelves are counted.
        std::size_t rank = 0;
    };

    [[nodiscard]] double rate_at(double hz) const;
    [[nodiscard]] std::vector<double> rates() const;
    /// How much of each step acts at each point of the grid, over the rate there. A last column is
    /// for the broadband rate.
    [[nodiscard]] Matrix relative_shares() const;
    void fit_bands(const Bands& multiples);
    void drop_needless_steps();
    void rank_steps();

    double sample_rate_;
    double decibels_per_second_;
    std::vector<Step> steps_;
    /// Frequencies close enough together to show every extreme.
    std::vector<double> grid_hz_;
    double slowest_rate_ = 0;
    std::vector<Remainder> remainders_{Remainder{}};
};

}  // namespace ffdn
