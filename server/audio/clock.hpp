// The built-in clock: a thread that calls a Dock at the pace of a sound card, for when there is
// none. The control thread makes and destroys it.
#pragma once

#include <cstddef>
#include <thread>

#include "server/audio/dock.hpp"

namespace ffdn {

class Clock {
public:
    Clock(int sample_rate, std::size_t block, std::size_t outputs);

    [[nodiscard]] Dock& dock() { return dock_; }

private:
    Dock dock_;
    std::jthread thread_;
};

}  // namespace ffdn
