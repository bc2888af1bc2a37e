// ALSA through alsa-lib itself. Its parts are in alsa/.
#pragma once

#include <memory>

#include "server/audio/backends/backend.hpp"

namespace ffdn {

std::unique_ptr<Backend> make_alsa_backend();

/// Keeps alsa-lib from writing to standard error.
void silence_alsa();

}  // namespace ffdn
