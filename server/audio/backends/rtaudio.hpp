// The back ends that go through RtAudio 5.2 or 6: the way to PulseAudio, and a second way to JACK
// and ALSA. Each has a file in rtaudio/ with the guards that its API needs.
#pragma once

#include <memory>

#include "server/audio/backends/backend.hpp"

namespace ffdn {

std::unique_ptr<Backend> make_rtaudio_jack_backend();
std::unique_ptr<Backend> make_rtaudio_pulse_backend();
std::unique_ptr<Backend> make_rtaudio_alsa_backend();

}  // namespace ffdn
