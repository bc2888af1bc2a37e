// One network with its pre-delay and its level: the tail of a layer.
// Built off the audio thread, used on it.
#pragma once

#include <atomic>

#include "core/dsp/glide.hpp"
#include "core/engine/setup.hpp"

namespace ffdn {

class Voice {
public:
    /// `structure` and `longest_delays` are as for a Tank.
    Voice(const Network& structure, std::span<const int> longest_delays, int longest_predelay,
          BlockSize block_size);

    /// Call as a crossfade starts.
    void change(const VoiceSetup& before, const VoiceSetup& now) noexcept;

    /// Takes one block of input and gives the next block of output, or no rows if that is silent.
    Rows step(const VoiceSetup& before, const VoiceSetup& now, Fade fade,
              const ReverbInput& feed) noexcept;

    /// For any thread: the recent peak of the output, and 0 only once the voice has fallen asleep.
    [[nodiscard]] float loudness() const noexcept {
        return loudness_.load(std::memory_order_relaxed);
    }

private:
    Rows predelayed(const VoiceSetup& before, const VoiceSetup& now, Fade fade,
                    const ReverbInput& feed) noexcept;
    void run_tank(const TankSetup& before, const TankSetup& now, Fade fade, Rows input) noexcept;
    void watch_output(std::size_t hidden_frames, bool is_fed) noexcept;

    BlockSize block_size_;
    /// Shorter than `block_size_` only for a custom network with very short delays.
    BlockSize tank_pace_;
    DelayBank predelay_;
    RowBuffer input_;
    Tank tank_;
    TankCrossfade crossfade_;
    FadeTable fades_;
    Glide input_level_;
    Glide output_level_;
    RowBuffer output_;
    std::size_t silent_frames_ = 0;
    std::atomic<float> loudness_{0};
};

}  // namespace ffdn
