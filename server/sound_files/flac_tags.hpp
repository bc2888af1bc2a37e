// The tag in which FLAC keeps a speaker mask. libsndfile knows nothing of it. Blocks, so not for
// the audio thread.
#pragma once

#include <filesystem>
#include <optional>

#include "server/sound_files/input_file.hpp"
#include "server/sound_files/sound_format.hpp"

namespace ffdn {

std::optional<SpeakerMask> read_flac_speakers(const InputFile& file);

/// Adds the tag to a finished file. Returns false if it can't.
bool write_flac_speakers(const std::filesystem::path& file, SpeakerMask speakers);

}  // namespace ffdn
