// Decodes a sound file that came over the network. It touches no disk, starts no program, and
// knows only the common formats, so that a stranger's bytes reach as little code as may be. Blocks
// and throws FileError, so not for the audio thread or the control thread.
#pragma once

#include <cstddef>
#include <stop_token>
#include <string>

#include "server/sound_files/sound_reader.hpp"

namespace ffdn {

/// A small file may hold hours of silence, so these are checked while it is decoded.
struct DecodingLimits {
    int most_seconds;
    /// Of all channels together.
    std::size_t most_samples;
};

/// WAV, AIFF, CAF, FLAC, Ogg or MP3, with the samples as they are, NaN included. `name` only starts
/// the messages.
Recording decode_uploaded_sound(std::string bytes, const std::string& name,
                                const DecodingLimits& limits, const Warn& warn,
                                const std::stop_token& stop = {});

}  // namespace ffdn
