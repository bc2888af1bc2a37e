// Notices a stream that has stopped while the DeviceWatcher can't say so: a server that freezes in
// the middle of a request keeps the watcher's thread waiting. For the control thread.
#pragma once

#include <chrono>
#include <cstdint>
#include <optional>

#include "server/audio/backends/backend.hpp"
#include "server/audio/watcher/device_log.hpp"

namespace ffdn {

class StallDetector {
public:
    /// Call it once every `interval`. Gives `stream`, or nothing while its callbacks stay away.
    std::optional<StreamInfo> unless_stalled(std::optional<StreamInfo> stream,
                                             std::chrono::milliseconds interval);

private:
    std::uint64_t callbacks_ = 0;
    /// Summed from the calls, so a daemon that was itself suspended doesn't blame the device.
    std::chrono::milliseconds silence_{};
    bool is_stalled_ = false;
    DeviceLog log_;
};

}  // namespace ffdn
