// RtAudio opens its PulseAudio streams with a standard channel map, which the server remixes onto
// the device's own, and it can't tell two cards of one model apart. This program defines
// `pa_simple_new` too, so the dynamic linker sends RtAudio's call here first, where the device's
// real name and channel map are put in. For the DeviceWatcher's thread.
#pragma once

#include "server/audio/backends/rtaudio/pulse_server.hpp"

namespace ffdn {

class RtAudioPulseHook {
public:
    /// Applies to the streams that this thread opens until it is destroyed. They must have all the
    /// device's channels. The source may be null.
    RtAudioPulseHook(const PulseDevice& sink, const PulseDevice* source);
    ~RtAudioPulseHook();
    RtAudioPulseHook(const RtAudioPulseHook&) = delete;
    RtAudioPulseHook& operator=(const RtAudioPulseHook&) = delete;
};

}  // namespace ffdn
