// Where an impulse response starts, as in ISO 3382-1, A.3.4. Not for the audio thread.
#pragma once

#include <cstddef>
#include <optional>

#include "core/analysis/response/response.hpp"

namespace ffdn {

struct Onset {
    /// The first frame that is within 20 dB of the peak and clear of the noise.
    std::size_t frame = 0;
    /// An earlier frame as loud, passed over since little energy and then a gap come with it.
    std::optional<std::size_t> click{};
};

Onset find_onset(const Response& response);

/// The channels that have sound, from the onset to their last sample.
Response sounding_part(const Response& response);

}  // namespace ffdn
