// Plays a recording round and round, for --input-file. The audio thread calls `play`.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <utility>

#include "core/engine/offline.hpp"

namespace ffdn {

class InputLoop {
public:
    /// The recording has at least one channel and one frame.
    explicit InputLoop(Audio recording) : recording_(std::move(recording)) {}

    /// The recording's channels repeat if there are more to fill.
    void play(std::span<float* const> channels, std::size_t frames) noexcept {
        const std::size_t length = recording_.front().size();
        for (std::size_t done = 0; done < frames;) {
            const std::size_t run = std::min(frames - done, length - position_);
            for (std::size_t channel = 0; channel < channels.size(); ++channel) {
                const float* const source = recording_[channel % recording_.size()].data();
                std::copy_n(source + position_, run, channels[channel] + done);
            }
            position_ = (position_ + run) % length;
            done += run;
        }
    }

private:
    Audio recording_;
    std::size_t position_ = 0;
};

}  // namespace ffdn
