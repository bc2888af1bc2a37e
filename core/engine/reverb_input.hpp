// One block of a reverb's input. For the audio thread.
#pragma once

#include <cstdint>

#include "core/dsp/rows.hpp"

namespace ffdn {

/// −200 dBFS. Anything less counts as silence.
inline constexpr float silence_level = 1e-10F;

struct ReverbInput {
    Rows rows;
    /// 0 if it is silent.
    float peak = 0;
    /// Nothing came in or rang in the block before, so a gain may jump.
    bool follows_silence = false;
    /// The audio's clock.
    std::uint64_t frame = 0;
};

}  // namespace ffdn
