// The built-in clock: a thread that calls a AudioCallback at the pace of a sound card, for when
// there is none. The control thread makes and destroys it.
#pragma once

#include <cstddef>
#include <thread>

#include "server/audio/audio_callback.hpp"

namespace ffdn {

class Clock {
public:
    Clock(int sample_rate, std::size_t block, std::size_t outputs);

    [[nodiscard]] AudioCallback& audio_callback() { return audio_callback_; }

private:
    AudioCallback audio_callback_;
    std::jthread thread_;
};

}  // namespace ffdn
