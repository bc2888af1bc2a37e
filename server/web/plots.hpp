// What the page draws: a reverb's impulse response, echo density and decay times. Not for the audio
// thread or the control thread.
#pragma once

#include <string>

#include "server/web/preview.hpp"

namespace ffdn {

/// The JSON that docs/page.md describes.
std::string plots_json(const Snapshot& reverb, const std::stop_token& stop);

}  // namespace ffdn
