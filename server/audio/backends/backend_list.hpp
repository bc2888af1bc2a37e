// Every back end that reaches devices, and the order in which they are tried. For the
// DeviceWatcher's thread, or for the main thread before there is one.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "server/audio/backends/backend.hpp"

namespace ffdn {

/// Through the system's libjack: jackd's, or PipeWire's under `pw-jack`.
std::unique_ptr<Backend> make_jack_backend();
/// Through PipeWire's JACK library, where that is installed beside the system's.
std::unique_ptr<Backend> make_pipewire_backend();
std::unique_ptr<Backend> make_pulse_backend();
std::unique_ptr<Backend> make_alsa_backend();

/// Call it before any thread starts. If `quiet`, the libraries write nothing to standard error.
void prepare_audio_libraries(bool quiet);

class BackendList {
public:
    BackendList();

    /// Opens the first device that the request allows. After a loss, only the back end that had the
    /// device is tried. Throws DeviceError.
    std::unique_ptr<Stream> open(const DeviceRequest& request);

    void stop_looking();

    /// What --list-devices prints.
    std::string describe(const AudioConfiguration& audio);

private:
    /// Who holds the cards that a back end reaches, in the order in which they are tried.
    enum class CardOwner : std::uint8_t { jack_server, desktop_server, kernel };
    struct Entry {
        CardOwner owner;
        std::unique_ptr<Backend> backend;
    };

    [[nodiscard]] std::vector<const Entry*> in_order(const AudioConfiguration& audio) const;

    std::vector<Entry> entries_;
    Backend* last_opened_ = nullptr;
};

}  // namespace ffdn
