// Keeps a stream open on a thread of its own: finds the device, and opens it again when it is lost.
// Only that thread ever waits for a sound server. A server that freezes can keep it waiting, so it
// is the caller that judges whether audio flows. For the control thread.
#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <optional>
#include <stop_token>
#include <thread>

#include "server/audio/backends/backend_list.hpp"
#include "server/audio/backends/devices.hpp"
#include "server/audio/watcher/device_log.hpp"
#include "server/audio/watcher/stall_detector.hpp"

namespace ffdn {

class DeviceWatcher {
public:
    DeviceWatcher();
    /// Waits for the stream to close, which takes as long as its server stays frozen.
    ~DeviceWatcher();
    DeviceWatcher(const DeviceWatcher&) = delete;
    DeviceWatcher& operator=(const DeviceWatcher&) = delete;

    /// Gives up the present stream, whose callback must be detached, and looks for this one.
    void look_for(const std::optional<DeviceRequest>& request);

    /// Call it once every `interval`. Gives the stream as it is now, while audio flows through it.
    std::optional<StreamInfo> flowing_stream(std::chrono::milliseconds interval);

    /// Whether an attempt to open a device has come to nothing.
    [[nodiscard]] bool has_failed_once() const;

private:
    void run(const std::stop_token& quit);
    void keep_open(const std::stop_token& stop, DeviceRequest request);
    void watch(const std::stop_token& stop, Stream& stream);

    BackendList backends_;

    /// Guards all below.
    mutable std::mutex mutex_;
    std::condition_variable_any changed_;
    std::optional<DeviceRequest> next_request_;
    /// Ends the work on the present request.
    std::stop_source search_;
    std::optional<StreamInfo> stream_;
    /// `stream_` was read after a callback, so its rate and its block are the real ones.
    bool stream_has_called_ = false;
    StallDetector stall_detector_;
    DeviceLog log_;
    bool has_failed_once_ = false;
    std::jthread thread_;
};

}  // namespace ffdn
