// One block of float samples for each channel, in the form that AudioCallback::render takes.
#pragma once

#include <cstddef>
#include <vector>

namespace ffdn {

class ChannelBuffers {
public:
    ChannelBuffers(std::size_t channels, std::size_t frames) : samples_(channels * frames) {
        for (std::size_t channel = 0; channel < channels; ++channel) {
            pointers_.push_back(samples_.data() + channel * frames);
        }
    }
    ChannelBuffers(const ChannelBuffers&) = delete;
    ChannelBuffers& operator=(const ChannelBuffers&) = delete;

    [[nodiscard]] float* const* pointers() noexcept { return pointers_.data(); }
    [[nodiscard]] std::size_t channels() const noexcept { return pointers_.size(); }

private:
    std::vector<float> samples_;
    std::vector<float*> pointers_;
};

}  // namespace ffdn
