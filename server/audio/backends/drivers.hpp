// The two drivers that can play on a device, and the choice between them. The native one is ffdnd's
// own code. The other goes through RtAudio 5.2 or 6, and declines what that would get wrong.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "server/audio/backends/alsa/route.hpp"
#include "server/audio/backends/backend.hpp"
#include "server/audio/backends/pulse/route.hpp"

namespace ffdn {

// Each throws DeviceError, of the kind `driver_failed` if the other driver might do better.
std::unique_ptr<Stream> start_alsa_stream(const AlsaRoute& route);
std::unique_ptr<Stream> start_pulse_stream(const PulseRoute& route, const DeviceRequest& request);
std::unique_ptr<Stream> start_rtaudio_alsa_stream(const AlsaSurvey& alsa, const AlsaRoute& route);
std::unique_ptr<Stream> start_rtaudio_pulse_stream(const PulseState& server,
                                                   const PulseRoute& route,
                                                   const DeviceRequest& request);

/// It never blocks, so the control thread opens and closes it.
std::unique_ptr<Stream> start_clock_stream(const DeviceRequest& request);

struct DriverChoice {
    using Opener = std::function<std::unique_ptr<Stream>()>;

    /// Tries the driver that `audio.driver` asks for. If that one fails, the other plays and the
    /// log says why, except that `native` never leads to RtAudio. Throws DeviceError.
    std::unique_ptr<Stream> open(const AudioConfiguration& audio, const Opener& native,
                                 const Opener& rtaudio);

    /// What `auto` tries first.
    std::string_view usual;
    /// A device that keeps failing is opened again and again, but this is said once.
    std::string reason_told{};
};

}  // namespace ffdn
