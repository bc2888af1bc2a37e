// Where the reverbs' outputs are summed, one row for each channel. For the audio thread.
#pragma once

#include <vector>

#include "core/dsp/fade.hpp"
#include "core/dsp/kernels.hpp"

namespace ffdn {

/// Positions count from the start of the block, in `signal` too.
class Bus {
public:
    Bus(std::size_t channels, BlockSize block_size)
        : run_(block_size.kernels), sums_(channels), sources_(channels) {}

    void add(std::size_t channel, const float* signal, const GainRow& gain, std::size_t position,
             std::size_t frames) noexcept {
        const float*& source = sources_[channel];
        // A lone signal at unity gain meets no arithmetic, so it keeps every bit.
        if (source == nullptr && gain.stays_at(1)) {
            source = signal + position;
            return;
        }
        run_->multiply_add(signal + position, gain.data() + position, source_or_silence(channel),
                           sums_[channel], frames);
        source = sums_[channel];
    }

    /// What has been added since the last call.
    const float* take(std::size_t channel) noexcept {
        const float* sum = source_or_silence(channel);
        sources_[channel] = nullptr;
        return sum;
    }

private:
    const float* source_or_silence(std::size_t channel) noexcept {
        return sources_[channel] != nullptr ? sources_[channel] : silence_[0];
    }

    const Kernels* run_;
    RowBuffer sums_;
    RowBuffer silence_{1};
    std::vector<const float*> sources_;
};

}  // namespace ffdn
