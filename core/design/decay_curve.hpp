// The reverberation time that the settings ask for, against frequency. Not for the audio thread.
#pragma once

#include <cstddef>
#include <vector>

#include "core/network/biquad.hpp"
#include "core/parameters/settings.hpp"

namespace ffdn {

class DecayCurve {
public:
    DecayCurve(const Settings& settings, double sample_rate);

    /// The designed T60. Infinite when frozen.
    [[nodiscard]] double seconds_at(double hz) const;

    /// The broadband gain that a delay of this length owes.
    [[nodiscard]] double gain(double delay_samples) const;

    /// What that delay owes on top of `gain`, frequency by frequency. The two together never
    /// pass 1. Empty where the curve is flat; otherwise it has the same sections for every length.
    [[nodiscard]] Filter filter(double delay_samples) const;

    /// The largest relative distance of the decay rate from its broadband value; 0 when flat.
    [[nodiscard]] double tilt() const;

private:
    struct Step {
        double corner_hz;
        /// The change of the decay rate there, in multiples of the broadband rate.
        double height;
        /// Whether the change holds below the corner rather than above it.
        bool below;
    };

    double sample_rate_;
    double decibels_per_sample_;
    std::vector<Step> steps_;
};

}  // namespace ffdn
