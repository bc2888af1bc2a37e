// An open duplex stream of RtAudio, version 5.2 or 6. Any call may block for as long as a sound
// server is frozen, so they are for the watcher's thread, and there is one Stream at a time.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "server/audio/audio_callback.hpp"
#include "server/audio/devices.hpp"

namespace ffdn {

/// Keeps RtAudio and ALSA from writing to standard error. Call it before any thread starts.
void silence_audio_libraries();

std::vector<DeviceInfo> list_devices(const Api& api);

/// What a stream turned out to be.
struct StreamInfo {
    Api api{};
    /// Empty if no input is open.
    std::string input{};
    std::string output{};
    int sample_rate = 0;
    std::size_t block = 0;
    double latency_ms = 0;
    std::shared_ptr<AudioCallback> audio_callback{};
};

class Stream {
public:
    /// Opens and starts it. Throws DeviceError.
    Stream(const Api& api, const DeviceRequest& request);
    ~Stream();
    Stream(const Stream&) = delete;
    Stream& operator=(const Stream&) = delete;

    /// The latency is known only once audio flows.
    [[nodiscard]] StreamInfo facts() const;

    /// Whether it has closed or stopped itself. A stream that has not may still be dead.
    [[nodiscard]] bool has_ended() const;
    [[nodiscard]] std::string cause_of_silence() const;

    /// Returns when a frozen JACK server thaws or dies. Only then is it safe to close the stream.
    void wait_for_server();

private:
    struct Parts;
    std::unique_ptr<Parts> parts_;
};

}  // namespace ffdn
