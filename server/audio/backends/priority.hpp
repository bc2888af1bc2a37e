// Real-time priority and locked memory. Not for the audio callback.
#pragma once

#include <string>

#include "server/audio/backends/devices.hpp"

namespace ffdn {

/// The priority to ask for: above the kernel's interrupt threads, if the limits allow that much.
int wanted_priority();

/// For an audio thread of our own, as it starts. The DeviceLog tells if that has failed.
void take_realtime_priority();

/// What the user can do if the API's thread has no real-time priority.
std::string how_to_get_priority(const Api& api);

/// Keeps the process out of swap, but only if it may lock without limit: under a limit, later
/// allocations would fail.
void lock_memory_if_allowed();

}  // namespace ffdn
