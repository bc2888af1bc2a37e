// What the channels of a recorded room are, and which of them the fit takes. Not for the audio
// thread.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/analysis/response/response.hpp"

namespace ffdn {

enum class RoomLayout : std::uint8_t { mono, stereo, true_stereo, b_format };

/// Throws std::invalid_argument, with a text that starts with `option`, unless the name is `mono`,
/// `stereo`, `true-stereo` or `b-format`.
RoomLayout room_layout_named(std::string_view name, std::string_view option);

/// What is known about the channels besides their sound. The user's word overrules the header's.
struct ChannelClaims {
    std::optional<RoomLayout> by_user{};
    bool header_says_b_format = false;
    /// WAV's channel mask, or 0 if the header itself names no speakers.
    std::uint32_t header_speakers = 0;
};

/// One, two or four channels, as in RecordedReflections. The notes say which, and whether that is a
/// guess. Throws NotARoom if the recording has too few or too many for the user's layout.
Response chosen_channels(Response recording, const ChannelClaims& claims,
                         std::vector<std::string>& notes);

}  // namespace ffdn
