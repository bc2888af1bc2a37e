// The same short filter on each of a few channels. A FilterBank would leave most of its lanes
// empty, so this one works out a whole vector of samples at once, as a matrix product. Built off
// the audio thread, used on it.
#pragma once

#include <vector>

#include "core/dsp/kernels.hpp"
#include "core/network/biquad.hpp"

namespace ffdn {

class ChannelFilter {
public:
    /// `filter` has at most two sections.
    ChannelFilter(const Filter& filter, std::size_t channels, Pace pace);

    void run(Rows in, Rows out, Pace pace) noexcept {
        pace.run->leap(in, out, leap_, states_.data(), pace.frames);
    }

    /// Carries on from where another stands.
    void take_state(const ChannelFilter& other) noexcept {
        std::ranges::copy(other.states_, states_.begin());
    }

private:
    Leap leap_{};
    std::vector<Leap::State> states_;
};

}  // namespace ffdn
