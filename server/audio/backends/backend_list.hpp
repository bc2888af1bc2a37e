// Every back end that reaches devices, and the order in which they are tried. For the
// DeviceWatcher's thread, or for the main thread before there is one.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "server/audio/backends/backend.hpp"

namespace ffdn {

/// Keeps the audio libraries from writing to standard error. Call it before any thread starts.
void silence_audio_libraries();

class BackendList {
public:
    BackendList();

    /// Opens the first device that the request allows. After a loss, only the API that had the
    /// device is tried. Throws DeviceError.
    std::unique_ptr<Stream> open(const DeviceRequest& request);

    /// What --list-devices prints.
    std::string describe(const AudioConfiguration& audio);

private:
    /// One API, with a back end for each driver that reaches it.
    struct Entry {
        std::unique_ptr<Backend> native;
        std::unique_ptr<Backend> rtaudio;

        /// Null if that driver doesn't reach this API.
        [[nodiscard]] Backend* preferred(const AudioConfiguration& audio) const;
        [[nodiscard]] std::unique_ptr<Stream> open(const DeviceRequest& request) const;
    };

    [[nodiscard]] std::vector<const Entry*> in_order(const AudioConfiguration& audio) const;

    Entry jack_;
    Entry pipewire_;
    Entry pulse_;
    Entry alsa_;
    const Entry* last_opened_ = nullptr;
};

}  // namespace ffdn
