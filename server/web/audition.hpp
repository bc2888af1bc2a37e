// A short phrase played through a reverb, for those with no sound card. Not for the audio thread or
// the control thread.
#pragma once

#include <string>

#include "server/web/preview.hpp"

namespace ffdn {

/// The bytes of a 16-bit WAV file.
std::string audition_wav(const Snapshot& reverb, const std::stop_token& stop);

}  // namespace ffdn
