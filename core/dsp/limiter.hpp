// Keeps a group of channels within full scale. They share one gain, so an overload on one side
// doesn't move the image. It looks no sample ahead, so it adds no latency, and it leaves every bit
// alone until it has to act. For the audio thread.
#pragma once

#include <span>

#include "core/dsp/kernels.hpp"

namespace ffdn {

class Limiter {
public:
    struct Channel {
        /// Finite, and apart from every `out`.
        const float* in = nullptr;
        float* out = nullptr;
        /// The output's, set by `run`.
        float peak = 0;
    };

    explicit Limiter(double sample_rate);

    void run(std::span<Channel> channels, std::size_t frames, const Kernels& kernels) noexcept {
        bool passes = gain_ == 1;
        for (Channel& channel : channels) {
            if (!passes) break;
            channel.peak = kernels.copy_within(channel.in, channel.out, 1, frames);
            passes = channel.peak < 1;
        }
        if (!passes) hold_down(channels, frames);
    }

    [[nodiscard]] float gain() const noexcept { return gain_; }
    [[nodiscard]] bool is_holding() const noexcept { return hold_left_ > 0; }

private:
    void hold_down(std::span<Channel> channels, std::size_t frames) noexcept;

    std::size_t hold_frames_;
    float release_per_frame_;
    float gain_ = 1;
    std::size_t hold_left_ = 0;
};

}  // namespace ffdn
