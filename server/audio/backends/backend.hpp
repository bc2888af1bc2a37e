// The one interface between the daemon and a way of reaching sound devices. Any call may block for
// as long as a sound server is frozen, so a device's back end is for the DeviceWatcher's thread.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "server/audio/backends/devices.hpp"
#include "server/audio/callback/audio_callback.hpp"

namespace ffdn {

/// As in `audio.driver` and in /status/driver.
inline constexpr std::string_view native_driver = "native";
inline constexpr std::string_view rtaudio_driver = "rtaudio";

/// What a stream turned out to be. The rate, the block and the latency may change while it runs.
struct StreamInfo {
    Api api{};
    std::string_view driver{};
    /// Names that open these same devices again. Empty where no device is opened or connected.
    std::string input{};
    std::string output{};
    int sample_rate = 0;
    std::size_t block = 0;
    double latency_ms = 0;
    std::shared_ptr<AudioCallback> callback{};
    /// Whether it goes on as before when its server was frozen and thaws. Most streams would keep
    /// the pause in their buffers, as latency, so they are opened again.
    bool outlasts_a_stall = false;
};

struct StreamEnd {
    /// Completes "lost 'device' on API: ".
    std::string cause;
    /// False if nothing went wrong, and the stream only has to be opened again.
    bool is_loss = true;
};

/// An open stream, which calls its AudioCallback until it is destroyed.
class Stream {
public:
    virtual ~Stream() = default;

    /// Right only once audio flows.
    [[nodiscard]] virtual StreamInfo info() const = 0;

    /// Called about 20 times a second, for whatever the audio thread must not do, such as logging.
    /// Gives a value once the stream is over. One that gives none may still have stalled.
    virtual std::optional<StreamEnd> poll() = 0;
};

/// It outlives its streams, and has one at a time, so it can remember things from one to the next.
class Backend {
public:
    virtual ~Backend() = default;

    [[nodiscard]] virtual Api api() const = 0;

    /// Empty if its library or its server is missing.
    virtual std::vector<DeviceInfo> devices() = 0;

    /// Opens a stream and starts it. Throws DeviceError.
    virtual std::unique_ptr<Stream> open(const DeviceRequest& request) = 0;

    /// Whether it goes before the other back ends that reach the same server.
    [[nodiscard]] virtual bool is_preferred_for(const AudioConfiguration&) const { return false; }

    /// No `open` will follow soon, so it lets go of whatever it keeps between attempts.
    virtual void stop_looking() {}
};

}  // namespace ffdn
