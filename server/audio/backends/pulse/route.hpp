// Which of PulseAudio's sinks and sources ffdnd opens. Plain data and pure functions.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "server/audio/backends/devices.hpp"
#include "server/audio/backends/pulse/server.hpp"

namespace ffdn {

/// A sink and a source with one description are one device.
std::vector<DeviceInfo> pulse_devices(const PulseState& server);

struct PulseRoute {
    std::optional<PulseDevice> source{};
    PulseDevice sink{};
    DeviceChoice choice{};
    /// The length of the playback buffer.
    unsigned buffer_blocks = 0;
};

/// Throws DeviceError.
PulseRoute plan_pulse_route(const PulseState& server, const DeviceRequest& request);

}  // namespace ffdn
