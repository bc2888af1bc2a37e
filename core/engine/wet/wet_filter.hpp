// The wet stage behind the two shelves, or the two cuts. Built off the audio thread, used on it.
#pragma once

#include "core/dsp/channel_filter.hpp"
#include "core/engine/wet/wet_chain.hpp"

namespace ffdn {

class WetFilter final : public WetStage {
public:
    WetFilter(const Filter& filter, std::size_t outputs) : filter_(filter, outputs) {}

    void run(Rows in, Rows out, const WetContext& context) noexcept override {
        filter_.run(in, out, context.block_size);
    }

    void take_state(const WetStage& previous) noexcept override {
        filter_.take_state(static_cast<const WetFilter&>(previous).filter_);
    }

private:
    ChannelFilter filter_;
};

}  // namespace ffdn
