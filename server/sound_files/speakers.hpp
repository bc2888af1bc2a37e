// Which channel is for which speaker. Containers differ on that, so sound is put in WAV's order as
// it is read, and in the container's as it is written. Not for the audio thread.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "server/sound_files/sound_format.hpp"

namespace ffdn {

/// For each channel of a file, its place in WAV's order. Empty if the orders are the same.
using ChannelOrder = std::vector<std::size_t>;

/// What FLAC and Vorbis define, and players assume, for up to 8 channels; otherwise 0.
SpeakerMask usual_speakers(std::size_t channels);

/// Whether a player that assumes the usual speakers plays this sound as it was meant.
bool has_usual_speakers(const SoundFormat& format);

/// Opus uses it too.
ChannelOrder vorbis_order(std::size_t channels);

void to_wav_order(std::span<float> interleaved, const ChannelOrder& order);
void from_wav_order(std::span<float> interleaved, const ChannelOrder& order);

struct SpeakerLayout {
    SpeakerMask speakers = 0;
    ChannelOrder order{};
    bool is_ambisonic = false;
};

/// Between masks and libsndfile's lists of SF_CHANNEL_MAP values.
SpeakerLayout layout_of_sndfile_map(std::span<const int> map);
std::vector<int> sndfile_map_of(const SoundFormat& format);

}  // namespace ffdn
