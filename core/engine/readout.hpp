// What a reverb shows of itself. Plain data, for any thread.
#pragma once

#include "core/matrices/choices.hpp"

namespace ffdn {

struct Readout {
    /// Recent peaks, as linear amplitudes that fall back by themselves.
    float level_in = 0;
    float level_out = 0;
    /// Whether the limiter has held down one of the reverb's outputs within the last second.
    bool limited = false;
    /// What is sounding now.
    MatrixType ffm = MatrixType::velvet;
    int stages = 0;
};

}  // namespace ffdn
