// Keeps a stream open on a thread of its own: finds the device, watches its callbacks, and opens it
// again when they stop. Only that thread ever waits for a sound server. For the control thread.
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

    /// The stream as it is now, while audio is really flowing through it.
    [[nodiscard]] std::optional<StreamInfo> stream() const;

    /// Returns false if the first attempt has neither worked nor failed by then.
    bool wait_for_first_attempt(std::chrono::milliseconds patience);

private:
    void run(const std::stop_token& quit);
    void keep_open(const std::stop_token& stop, DeviceRequest request);
    void watch(const std::stop_token& stop, Stream& stream, DeviceLog& device_log);
    void publish(const std::stop_token& stop, const std::optional<StreamInfo>& stream);

    BackendList backends_;

    mutable std::mutex mutex_;
    std::condition_variable_any changed_;
    std::optional<DeviceRequest> next_request_;
    /// Ends the work on the present request.
    std::stop_source search_;
    std::optional<StreamInfo> stream_;
    bool attempted_ = false;
    std::jthread thread_;
};

}  // namespace ffdn
