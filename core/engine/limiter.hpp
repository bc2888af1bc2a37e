// Keeps one channel within full scale. It looks no sample ahead, so it adds no latency, and it
// leaves every bit alone until it has to act. For the audio thread.
#pragma once

#include "core/engine/kernels.hpp"

namespace ffdn {

class Limiter {
public:
    explicit Limiter(double sample_rate);

    /// Returns the output's peak. `in` is finite, and apart from `out`.
    float run(const float* in, float* out, std::size_t frames, const Kernels& kernels) noexcept {
        if (gain_ == 1) {
            const float peak = kernels.copy_within(in, out, 1, frames);
            if (peak < 1) return peak;
        }
        return hold_down(in, out, frames);
    }

    [[nodiscard]] bool is_holding() const noexcept { return hold_left_ > 0; }

private:
    float hold_down(const float* in, float* out, std::size_t frames) noexcept;

    std::size_t hold_frames_;
    float release_per_frame_;
    float gain_ = 1;
    std::size_t hold_left_ = 0;
};

}  // namespace ffdn
