#include "core/analysis/fit/room.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <utility>

#include "core/analysis/fit/fit.hpp"
#include "core/analysis/fit/refusals.hpp"
#include "core/analysis/response/bands.hpp"
#include "core/analysis/response/onset.hpp"
#include "core/analysis/response/recording_faults.hpp"
#include "core/design/resample.hpp"

namespace ffdn {
namespace {

/// Each channel's energy in dB. What is 60 dB under the loudest counts as equally silent.
std::vector<double> channel_levels_db(const Response& response) {
    std::vector<double> levels;
    levels.reserve(response.channels.size());
    for (const auto channel : response.channels) {
        levels.push_back(
            power_to_db(std::accumulate(channel.begin(), channel.end(), 0.0,
                                        [](double sum, double x) { return sum + x * x; })));
    }
    const double silence = std::ranges::max(levels) - 60;
    for (double& level : levels) level = std::max(level, silence);
    return levels;
}

/// True stereo is its own mirror image: left to left is as loud as right to right, and the two
/// paths across are alike and no louder. In B-format the direct sound or the diffuse tail breaks
/// that, whichever order the channels have.
bool is_true_stereo(const Response& recording) {
    const auto mirrors = [](const Response& part, double tolerance_db) {
        const std::vector<double> db = channel_levels_db(part);
        return std::abs(db[0] - db[3]) < tolerance_db && std::abs(db[1] - db[2]) < tolerance_db &&
               db[1] + db[2] < db[0] + db[3] + tolerance_db;
    };
    const Response sound = recording.part(find_onset(recording).frame);
    return mirrors(sound.part(0, sound.frames_in(0.005)), 6) &&
           mirrors(sound.part(sound.frames_in(0.03)), 2.5);
}

Response chosen_channels(Response recording, std::vector<std::string>& notes) {
    const std::size_t count = recording.channels.size();
    if (count == 4 && is_true_stereo(recording)) {
        notes.emplace_back(
            "the four channels are taken as true stereo: left to left, left to right, right to "
            "left, right to right");
        return recording;
    }
    const std::vector<double> levels = channel_levels_db(recording);
    const double faint_db = std::ranges::max(levels) - 40;
    const auto all = std::exchange(recording.channels, {});
    for (std::size_t channel = 0; channel < count; ++channel) {
        if (levels[channel] > faint_db) recording.channels.push_back(all[channel]);
    }
    if (count == 2 && recording.channels.size() == 1) {
        notes.emplace_back("one channel is silent, so the other is taken as mono");
    } else if (recording.channels.size() > 2) {
        recording.channels.resize(1);
        notes.push_back("the " + std::to_string(count) +
                        " channels are taken as B-format, of which only the first is used");
    }
    if (recording.channels.size() == 1) {
        notes.emplace_back("one channel tells nothing of the room's width, so the tail is wide");
    }
    return recording;
}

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

Room room_of(const Response& recording, const std::stop_token& stop) {
    refuse_unless_readable(recording);
    Room room{.paths = {}, .heard = {}, .highest_hz = recording.sample_rate / 2, .notes = {}};
    const Response chosen =
        chosen_channels(recording.part(0, without_silence(recording).frames()), room.notes);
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
