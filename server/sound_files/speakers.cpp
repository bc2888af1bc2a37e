#include "server/sound_files/speakers.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include <sndfile.h>

namespace ffdn {
namespace {

/// In the order of the mask's bits.
constexpr auto sndfile_speakers = std::to_array<int>({
    SF_CHANNEL_MAP_LEFT,
    SF_CHANNEL_MAP_RIGHT,
    SF_CHANNEL_MAP_CENTER,
    SF_CHANNEL_MAP_LFE,
    SF_CHANNEL_MAP_REAR_LEFT,
    SF_CHANNEL_MAP_REAR_RIGHT,
    SF_CHANNEL_MAP_FRONT_LEFT_OF_CENTER,
    SF_CHANNEL_MAP_FRONT_RIGHT_OF_CENTER,
    SF_CHANNEL_MAP_REAR_CENTER,
    SF_CHANNEL_MAP_SIDE_LEFT,
    SF_CHANNEL_MAP_SIDE_RIGHT,
    SF_CHANNEL_MAP_TOP_CENTER,
    SF_CHANNEL_MAP_TOP_FRONT_LEFT,
    SF_CHANNEL_MAP_TOP_FRONT_CENTER,
    SF_CHANNEL_MAP_TOP_FRONT_RIGHT,
    SF_CHANNEL_MAP_TOP_REAR_LEFT,
    SF_CHANNEL_MAP_TOP_REAR_CENTER,
    SF_CHANNEL_MAP_TOP_REAR_RIGHT,
});

constexpr SpeakerMask back_pair = 0x30;
constexpr SpeakerMask side_pair = 0x600;

/// Calls `move(frame, copy of the frame)` for each frame.
void reorder_frames(std::span<float> interleaved, std::size_t channels, const auto& move) {
    if (channels == 0) return;
    std::vector<float> copy(channels);
    for (std::size_t start = 0; start < interleaved.size(); start += channels) {
        const std::span<float> frame = interleaved.subspan(start, channels);
        std::ranges::copy(frame, copy.begin());
        move(frame, copy);
    }
}

}  // namespace

SpeakerMask usual_speakers(std::size_t channels) {
    // Mono, stereo, 3.0, quad, 5.0, 5.1, 6.1 and 7.1.
    constexpr auto masks =
        std::to_array<SpeakerMask>({0, 0x4, 0x3, 0x7, 0x33, 0x37, 0x3F, 0x70F, 0x63F});
    return channels < masks.size() ? masks[channels] : 0;
}

bool has_usual_speakers(const SoundFormat& format) {
    // Where there is only one pair of surrounds, "side" and "back" are two names for it.
    const auto with_surrounds_at_the_back = [](SpeakerMask mask) {
        return (mask & (back_pair | side_pair)) == side_pair ? mask ^ side_pair ^ back_pair : mask;
    };
    return format.channels <= 2 || with_surrounds_at_the_back(format.speakers) ==
                                       with_surrounds_at_the_back(usual_speakers(format.channels));
}

ChannelOrder vorbis_order(std::size_t channels) {
    // Section 4.3.9 of the Vorbis I specification.
    switch (channels) {
        case 3: return {0, 2, 1};
        case 5: return {0, 2, 1, 3, 4};
        case 6: return {0, 2, 1, 4, 5, 3};
        case 7: return {0, 2, 1, 5, 6, 4, 3};
        case 8: return {0, 2, 1, 6, 7, 4, 5, 3};
        default: return {};
    }
}

void to_wav_order(std::span<float> interleaved, const ChannelOrder& order) {
    reorder_frames(interleaved, order.size(), [&](std::span<float> frame, const auto& before) {
        for (std::size_t n = 0; n < order.size(); ++n) frame[order[n]] = before[n];
    });
}

void from_wav_order(std::span<float> interleaved, const ChannelOrder& order) {
    reorder_frames(interleaved, order.size(), [&](std::span<float> frame, const auto& before) {
        for (std::size_t n = 0; n < order.size(); ++n) frame[n] = before[order[n]];
    });
}

SpeakerLayout layout_of_sndfile_map(std::span<const int> map) {
    SpeakerLayout layout;
    std::vector<SpeakerMask> bits;
    for (const int speaker : map) {
        const auto* const found = std::ranges::find(sndfile_speakers, speaker);
        // A mask may name fewer speakers than there are channels. Those come first.
        if (found == sndfile_speakers.end()) return layout;
        bits.push_back(SpeakerMask{1} << (found - sndfile_speakers.begin()));
        layout.speakers |= bits.back();
    }
    if (std::ranges::is_sorted(bits)) return layout;
    for (const SpeakerMask bit : bits) {
        layout.order.push_back(std::popcount(layout.speakers & (bit - 1)));
    }
    return layout;
}

std::vector<int> sndfile_map_of(const SoundFormat& format) {
    std::vector<int> map;
    for (std::size_t bit = 0; bit < sndfile_speakers.size(); ++bit) {
        if ((format.speakers >> bit & 1) != 0) map.push_back(sndfile_speakers[bit]);
    }
    map.resize(format.channels, SF_CHANNEL_MAP_INVALID);
    return map;
}

}  // namespace ffdn
