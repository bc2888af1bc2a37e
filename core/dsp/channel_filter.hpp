// The same short filter on each of a few channels. A FilterBank would leave most of its lanes
// empty, so this one works out eight samples at once, as a matrix product. Built off
// the audio thread, used on it.
#pragma once

#include <vector>

#include "core/dsp/kernels.hpp"
#include "core/network/biquad.hpp"

namespace ffdn {

class ChannelFilter {
public:
    /// `filter` has at most two sections.
    ChannelFilter(const Filter& filter, std::size_t channels);

    void run(Rows in, Rows out, BlockSize block_size) noexcept {
        block_size.kernels->state_space(in, out, system_, states_.data(), block_size.frames);
    }

    /// Carries on from where another stands.
    void take_state(const ChannelFilter& other) noexcept {
        std::ranges::copy(other.states_, states_.begin());
    }

private:
    StateSpace system_{};
    std::vector<StateSpace::State> states_;
};

}  // namespace ffdn
