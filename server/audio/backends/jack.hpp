// The back ends that are JACK clients themselves, and process in the server's own callback.
#pragma once

#include <memory>

#include "server/audio/backends/backend.hpp"

namespace ffdn {

/// Through the system's libjack: jackd's, or PipeWire's under `pw-jack`.
std::unique_ptr<Backend> make_jack_backend();

/// Through PipeWire's JACK library, where that is installed beside the system's.
std::unique_ptr<Backend> make_pipewire_backend();

}  // namespace ffdn
