// The built-in clock: a thread that calls back at the pace of a sound card, for when there is none.
// It never blocks, so the control thread opens and closes its streams.
#pragma once

#include <memory>

#include "server/audio/backends/backend.hpp"

namespace ffdn {

std::unique_ptr<Backend> make_clock_backend();

}  // namespace ffdn
