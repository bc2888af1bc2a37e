// One block of a reverb's input. For the audio thread.
#pragma once

#include <optional>

#include "core/dsp/rows.hpp"

namespace ffdn {

/// −200 dBFS. Anything less counts as silence.
inline constexpr float silence_level = 1e-10F;

/// The test impulse: −20 dBFS.
inline constexpr float impulse_level = 0.1F;

struct ReverbInput {
    Rows rows;
    /// 0 if it is silent.
    float peak = 0;
    bool is_silent = true;
    /// Where in the block a test impulse falls.
    std::optional<std::size_t> impulse;

    void add_impulse_to(Rows fed) const noexcept {
        for (std::size_t row = 0; impulse && row < fed.count; ++row) {
            fed[row][*impulse] += impulse_level;
        }
    }
};

}  // namespace ffdn
