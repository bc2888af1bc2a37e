// Keeps a stream open on a thread of its own: finds the device, watches its callbacks, and opens it
// again when they stop. Only that thread ever waits for a sound server. The control thread calls
// it.
#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <optional>
#include <stop_token>
#include <thread>

#include "server/audio/device_log.hpp"
#include "server/audio/devices.hpp"
#include "server/audio/stream.hpp"

namespace ffdn {

class Keeper {
public:
    Keeper();
    /// Waits for the stream to close, which takes as long as its server stays frozen.
    ~Keeper();
    Keeper(const Keeper&) = delete;
    Keeper& operator=(const Keeper&) = delete;

    /// Gives up the present stream, whose Dock must be detached, and looks for this one, if any.
    void look_for(const std::optional<DeviceWish>& wish);

    /// The stream, while audio is really flowing through it.
    [[nodiscard]] std::optional<StreamFacts> stream() const;

    /// Returns false if the first attempt has neither worked nor failed by then.
    bool wait_for_first_attempt(std::chrono::milliseconds patience);

private:
    void run(const std::stop_token& quit);
    void keep(const std::stop_token& stop, DeviceWish wish);
    bool watch(const std::stop_token& stop, Stream& stream, DeviceLog& device_log);
    void publish(const std::stop_token& stop, const std::optional<StreamFacts>& stream);

    mutable std::mutex mutex_;
    std::condition_variable_any changed_;
    std::optional<DeviceWish> next_wish_;
    /// Ends the work on the present wish.
    std::stop_source search_;
    std::optional<StreamFacts> stream_;
    bool attempted_ = false;
    std::jthread thread_;
};

}  // namespace ffdn
