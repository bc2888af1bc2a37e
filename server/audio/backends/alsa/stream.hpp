// The audio thread of the native ALSA back end, which recovers from xruns by itself.
#pragma once

#include <memory>

#include "server/audio/backends/alsa/route.hpp"
#include "server/audio/backends/backend.hpp"

namespace ffdn {

/// Throws DeviceError.
std::unique_ptr<Stream> start_alsa_stream(const AlsaRoute& route);

}  // namespace ffdn
