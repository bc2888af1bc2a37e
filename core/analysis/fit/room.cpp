#include "core/analysis/fit/room.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "core/analysis/fit/fit.hpp"
#include "core/analysis/fit/refusals.hpp"
#include "core/analysis/response/bands.hpp"
#include "core/analysis/response/onset.hpp"
#include "core/analysis/response/recording_faults.hpp"
#include "core/design/resample.hpp"

namespace ffdn {
namespace {

/// With its peak at 1, so that no level of a file is too faint or too loud for a float.
Audio at_room_rate(const Response& recording, const std::stop_token& stop) {
    float peak = 0;
    for (const auto channel : recording.channels) {
        for (const float sample : channel) peak = std::max(peak, std::abs(sample));
    }
    Audio audio(recording.channels.size());
    parallel_for(audio.size(), 1, [&](std::size_t channel, std::size_t) {
        end_if_stopped(stop);
        std::vector<float>& samples = audio[channel];
        samples.assign(recording.channels[channel].begin(), recording.channels[channel].end());
        for (float& sample : samples) sample /= peak;
        remove_dc_offset(samples);
        if (recording.sample_rate == room_rate) return;
        samples = resampled_response(samples, room_rate / recording.sample_rate, 0);
    });
    return audio;
}

/// The loudest frame in the 2 ms from the onset. A response without a direct sound starts at its
/// first reflection.
std::size_t direct_sound(const Response& response) {
    const std::size_t onset = find_onset(response).frame;
    const Energy energy = energy_of(response.part(onset, response.frames_in(0.002)));
    return onset + (std::ranges::max_element(energy) - energy.begin());
}

Audio with_both_sources_struck(const Audio& paths) {
    if (paths.size() < 4) return paths;
    Audio heard{paths[0], paths[1]};
    for (std::size_t side = 0; side < 2; ++side) {
        std::ranges::transform(heard[side], paths[2 + side], heard[side].begin(), std::plus{});
    }
    return heard;
}

}  // namespace

Room room_of(const Response& recording, const ChannelClaims& claims, const std::stop_token& stop) {
    refuse_unless_readable(recording);
    Room room{.paths = {}, .heard = {}, .highest_hz = recording.sample_rate / 2, .notes = {}};
    const Response chosen =
        chosen_channels(recording.part(0, without_silence(recording).frames()), claims, room.notes);
    if (is_clipped(chosen)) room.notes.emplace_back("the recording is clipped");
    room.paths = at_room_rate(chosen, stop);
    end_if_stopped(stop);

    const Response whole(room.paths, room_rate);
    const std::size_t start = direct_sound(whole);
    refuse_other_sounds(whole, start);
    for (std::vector<float>& path : room.paths) {
        path.erase(path.begin(), path.begin() + static_cast<std::ptrdiff_t>(start));
    }
    room.heard = with_both_sources_struck(room.paths);
    return room;
}

void end_if_stopped(const std::stop_token& stop) {
    if (stop.stop_requested()) throw FitStopped();
}

}  // namespace ffdn
