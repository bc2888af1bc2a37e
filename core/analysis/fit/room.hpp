// A recording as the fit takes it: its channels understood, at 48 kHz, and from its direct sound
// on. Not for the audio thread.
#pragma once

#include <stop_token>
#include <string>
#include <vector>

#include "core/analysis/fit/channels.hpp"
#include "core/analysis/response/response.hpp"
#include "core/api/offline.hpp"

namespace ffdn {

inline constexpr double room_rate = RecordedReflections::sample_rate;

struct Room {
    /// One, two or four channels, as in RecordedReflections.
    Audio paths;
    /// One or two channels: what is heard when every source is struck at once.
    Audio heard;
    /// Half the recording's own sample rate.
    double highest_hz = 0;
    std::vector<std::string> notes;
};

/// Throws NotARoom, or FitStopped.
Room room_of(const Response& recording, const ChannelClaims& claims, const std::stop_token& stop);

/// Throws FitStopped if that has been asked for.
void end_if_stopped(const std::stop_token& stop);

}  // namespace ffdn
