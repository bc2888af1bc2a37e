// The wet stage behind `low_cut` and `high_cut`. Built off the audio thread, used on it.
#pragma once

#include "core/dsp/channel_filter.hpp"
#include "core/engine/wet/wet_chain.hpp"

namespace ffdn {

class Cuts final : public WetStage {
public:
    Cuts(const Filter& filter, std::size_t outputs, BlockSize block_size)
        : filter_(filter, outputs, block_size) {}

    void run(Rows in, Rows out, const WetContext& context) noexcept override {
        filter_.run(in, out, context.block_size);
    }

    void take_state(const WetStage& previous) noexcept override {
        filter_.take_state(static_cast<const Cuts&>(previous).filter_);
    }

private:
    ChannelFilter filter_;
};

}  // namespace ffdn
