// Tells the log of devices coming and going: each thing once, however often it is tried or happens.
// For one thread at a time, but not the audio thread.
#pragma once

#include <chrono>
#include <set>
#include <string>

#include "server/audio/backends/backend.hpp"
#include "server/audio/backends/devices.hpp"
#include "server/common/log.hpp"

namespace ffdn {

/// `JACK, 'system' to 'system', 48000 Hz, blocks of 256`
std::string describe(const StreamInfo& stream);

class DeviceLog {
public:
    void running(const StreamInfo& stream);
    void ended(const StreamInfo& stream, const StreamEnd& end);
    void cannot_open(const DeviceError& error);

    /// Call it often while audio flows. It tells of a new rate or block.
    void still_running(const StreamInfo& stream);

private:
    [[nodiscard]] log::Level unless_flapping(log::Level level) const;

    std::set<std::string> problems_told_;
    bool clock_told_ = false;
    std::string priority_told_;
    int rate_told_ = 0;
    std::size_t block_told_ = 0;
    /// Since the device last ran for a minute.
    int losses_ = 0;
    std::chrono::steady_clock::time_point running_since_;
};

}  // namespace ffdn
