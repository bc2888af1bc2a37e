// ALSA through RtAudio. Names mean what they do to the native driver, since RtAudio's own list can
// lead to the wrong card. These pure functions throw a DeviceError for a PCM that it must not get.
#pragma once

#include <span>

#include "server/audio/backends/alsa/names.hpp"
#include "server/audio/backends/rtaudio/stream.hpp"

namespace ffdn {

/// RtAudio doesn't know S24_3LE, and gives S24_LE three bytes a sample in place of four, which
/// makes loud noise and overruns its buffers.
void check_rtaudio_format(const FoundPcm& pcm);

/// RtAudio 5 lists `default` as number 0 only if that control device opens, but always opens it as
/// number 0. So the numbers in its list may lead to other cards, and are of no use.
unsigned rtaudio_5_alsa_id(const FoundPcm& pcm, std::span<const CardPcm> cards,
                           bool has_default_control);

/// RtAudio 6 gives cards of one model one name, and leaves out those that are busy.
unsigned rtaudio_6_alsa_id(const FoundPcm& pcm, std::span<const CardPcm> cards,
                           std::span<const RtAudioDevice> listed);

}  // namespace ffdn
