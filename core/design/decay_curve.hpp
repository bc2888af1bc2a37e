// The reverberation time that the settings ask for, against frequency. Not for the audio thread.
#pragma once

#include <functional>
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

    /// How many shelves make its shape; 0 when flat.
    [[nodiscard]] std::size_t shelves() const { return steps_.size(); }

    /// For each shelf, the multiple of its depth that some filter has.
    using Depths = std::vector<double>;
    [[nodiscard]] Depths all_shelves() const { return Depths(shelves(), 1); }
    [[nodiscard]] Depths no_shelves() const { return Depths(shelves(), 0); }
    /// The fewest shelves that follow the rate of decay within a share of it, which may depend on
    /// that rate, in decibels per second.
    [[nodiscard]] Depths fewest_shelves(const std::function<double(double)>& share_at_rate) const;

    /// How far the rate that those shelves give is from the curve's, as a share of that.
    struct Remainder {
        /// The most, either way.
        double tilt = 0;
        /// The most by which the curve is slower.
        double boost = 0;
    };
    [[nodiscard]] Remainder remainder(const Depths& depths) const;

    /// What that delay needs on top of `gain`, frequency by frequency, by those shelves. Each may
    /// also stand in for `lumped_samples` of other delays. With the delay's `gain` it never passes
    /// 1. It has the same sections for every length.
    [[nodiscard]] Filter filter(double delay_samples, const Depths& depths,
                                std::span<const double> lumped_samples = {}) const;

    /// The longest T60 at any frequency. Infinite when frozen.
    [[nodiscard]] double longest_seconds() const;

private:
    /// A change of the decay rate on one side of a corner.
    struct Step {
        Side side;
        double corner_hz;
        double decibels_per_second;
    };

    /// A rate of decay for each octave.
    struct Staircase {
        std::vector<double> rates{};
        int first_band = 0;
        /// No slower stair may serve as the broadband rate.
        double slowest_base = 0;
    };

    [[nodiscard]] double rate_at(double hz) const;
    [[nodiscard]] std::vector<double> rates() const;
    void fit_bands(const Bands& multiples);
    void fit_stairs(Staircase& stairs, const std::vector<double>& wanted);
    void build(const Staircase& stairs);
    void tabulate();
    void drop_needless_steps();

    double sample_rate_;
    double decibels_per_second_;
    std::vector<Step> steps_;
    /// Frequencies close enough together to show every extreme.
    std::vector<double> grid_hz_;
    double slowest_rate_ = 0;
    /// What each step adds to the rate at each point of the grid, over the rate there.
    Matrix effects_;
    std::vector<double> rates_;
    Remainder whole_;
};

}  // namespace ffdn
