// What a stream of samples means. Plain data, for any thread.
#pragma once

#include <cstddef>
#include <cstdint>

namespace ffdn {

/// WAV's channel mask: a bit for each speaker, with the channels in the order of the bits.
/// 0 means that the channels are for no speakers in particular.
using SpeakerMask = std::uint32_t;

/// What a file's header itself says that its channels are.
enum class ChannelRoles : std::uint8_t {
    /// Any speakers are only those that the format assumes for so many channels.
    unstated,
    speakers,
    ambisonic,
};

struct SoundFormat {
    int sample_rate = 48000;
    std::size_t channels = 2;
    SpeakerMask speakers = 0;
    ChannelRoles roles = ChannelRoles::unstated;
};

}  // namespace ffdn
