#include "core/analysis/fit/channels.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <functional>
#include <numeric>
#include <span>
#include <stdexcept>
#include <utility>

#include "core/analysis/fit/fit.hpp"
#include "core/analysis/response/bands.hpp"
#include "core/analysis/response/onset.hpp"
#include "core/parameters/words.hpp"

namespace ffdn {
namespace {

/// In the order of RoomLayout.
constexpr auto room_layout_names =
    std::to_array<std::string_view>({"mono", "stereo", "true-stereo", "b-format"});

/// A channel that is this far under the loudest counts as silent.
constexpr double silent_under_db = 40;

double sum_of_products(std::span<const float> first, std::span<const float> second) {
    return std::transform_reduce(first.begin(), first.end(), second.begin(), 0.0, std::plus{},
                                 std::multiplies<double>{});
}

/// Each channel's energy in dB. What is 60 dB under the loudest counts as equally silent.
std::vector<double> channel_levels_db(const Response& response) {
    std::vector<double> levels;
    levels.reserve(response.channels.size());
    for (const auto channel : response.channels) {
        levels.push_back(power_to_db(sum_of_products(channel, channel)));
    }
    const double silence = std::ranges::max(levels) - 60;
    for (double& level : levels) level = std::max(level, silence);
    return levels;
}

/// Left to left is as loud as right to right, and the two paths across are alike and no louder.
bool is_own_mirror_image(const Response& paths, double tolerance_db) {
    const std::vector<double> db = channel_levels_db(paths);
    return std::abs(db[0] - db[3]) < tolerance_db && std::abs(db[1] - db[2]) < tolerance_db &&
           db[1] + db[2] < db[0] + db[3] + tolerance_db;
}

/// Each source favours its own side by as much as the other does, though one may be the louder.
bool has_like_sources(const Response& tail) {
    const std::vector<double> db = channel_levels_db(tail);
    return std::abs((db[0] - db[1]) - (db[3] - db[2])) < 2 && std::abs(db[0] - db[3]) < 10;
}

/// B-format hears at one point. Its last three channels are copies of the first one's direct sound,
/// and from any direction they add up to the same multiple of it. So they do in the tail as well.
bool is_heard_at_one_point(const Response& direct, const Response& tail) {
    const auto energy = [](std::span<const float> sound) { return sum_of_products(sound, sound); };
    double in_direct = 0;
    double in_tail = 0;
    for (std::size_t axis = 1; axis < 4; ++axis) {
        const auto omni = direct.channels[0];
        in_direct += std::pow(sum_of_products(omni, direct.channels[axis]) / energy(omni), 2);
        in_tail += energy(tail.channels[axis]) / energy(tail.channels[0]);
    }
    return std::abs(power_to_db(in_direct / in_tail)) < 2;
}

bool sounds_like_true_stereo(const Response& recording) {
    const Response sound = recording.part(find_onset(recording).frame);
    const Response direct = sound.part(0, sound.frames_in(0.005));
    const Response tail = sound.part(sound.frames_in(0.03));
    if (is_own_mirror_image(direct, 6) && is_own_mirror_image(tail, 2.5)) return true;
    return has_like_sources(tail) && !is_heard_at_one_point(direct, tail);
}

Response sounding_channels(Response recording) {
    const std::vector<double> levels = channel_levels_db(recording);
    const double faint_db = std::ranges::max(levels) - silent_under_db;
    const auto all = std::exchange(recording.channels, {});
    for (std::size_t channel = 0; channel < all.size(); ++channel) {
        if (levels[channel] > faint_db) recording.channels.push_back(all[channel]);
    }
    return recording;
}

std::optional<RoomLayout> layout_in_header(const ChannelClaims& claims, std::size_t count) {
    constexpr std::uint32_t front_pair = 0x3;
    if (claims.header_says_b_format) return RoomLayout::b_format;
    // A mask for fewer channels than there are is some program's default, and says nothing.
    if (std::cmp_not_equal(std::popcount(claims.header_speakers), count)) return {};
    return (claims.header_speakers & front_pair) == front_pair ? RoomLayout::stereo
                                                               : RoomLayout::mono;
}

/// For more than two channels. A recorder may have left some of its tracks empty, and those go.
RoomLayout guess_layout(Response& recording) {
    if (recording.channels.size() == 4 && sounds_like_true_stereo(recording)) {
        return RoomLayout::true_stereo;
    }
    recording = sounding_channels(recording);
    const std::size_t count = recording.channels.size();
    if (count == 1) return RoomLayout::mono;
    // 5.0, 5.1, 6.1 and 7.1. B-format has 4, 9 or 16 channels, or 3 without the height.
    return count == 2 || (count >= 5 && count <= 8) ? RoomLayout::stereo : RoomLayout::b_format;
}

void check_channel_count(RoomLayout layout, std::size_t count) {
    const auto refuse = [count](const std::string& need) {
        throw NotARoom(need + " channels, and it has " + std::to_string(count));
    };
    if (layout == RoomLayout::stereo && count < 2) refuse("stereo needs 2");
    if (layout == RoomLayout::true_stereo && count != 4) refuse("true stereo needs 4");
    if (layout == RoomLayout::b_format && count < 3) refuse("B-format needs at least 3");
}

/// Or the preset would give one input no reflections, and still measure as a match.
void check_both_sources_sound(const Response& paths) {
    const std::vector<double> db = channel_levels_db(paths);
    const double balance_db = std::max(db[0], db[1]) - std::max(db[2], db[3]);
    if (std::abs(balance_db) < silent_under_db) return;
    throw NotARoom(std::string("true stereo needs two sources, and both channels of the ") +
                   (balance_db > 0 ? "right" : "left") + " source are silent");
}

}  // namespace

RoomLayout room_layout_named(std::string_view name, std::string_view option) {
    for (std::size_t index = 0; index < room_layout_names.size(); ++index) {
        if (equal_ignoring_case(name, room_layout_names[index])) {
            return static_cast<RoomLayout>(index);
        }
    }
    throw std::invalid_argument(std::string(option) + " is " + list_of(room_layout_names) +
                                ", not " + in_quotes(name));
}

Response chosen_channels(Response recording, const ChannelClaims& claims,
                         std::vector<std::string>& notes) {
    const std::size_t count = recording.channels.size();
    RoomLayout layout = count == 1 ? RoomLayout::mono : RoomLayout::stereo;
    std::string reason;
    if (claims.by_user) {
        layout = *claims.by_user;
        check_channel_count(layout, count);
    } else if (count > 2) {
        const std::optional<RoomLayout> stated = layout_in_header(claims, count);
        layout = stated ? *stated : guess_layout(recording);
        reason = stated ? "; that follows from the file's header"
                        : "; that is a guess from their sound, so name the layout if it is wrong";
    }

    struct Reading {
        std::size_t kept;
        const char* words;
    };
    constexpr auto readings = std::to_array<Reading>({
        {1, "mono, and only the first is used"},
        {2, "stereo, and only the first two are used"},
        {4, "true stereo: left to left, left to right, right to left, right to right"},
        {1, "B-format, of which only the first is used"},
    });
    const Reading& reading = readings[static_cast<std::size_t>(layout)];
    if (count > std::min<std::size_t>(reading.kept, 2)) {
        notes.push_back("the " + std::to_string(count) + " channels are taken as " + reading.words +
                        reason);
    }
    recording.channels.resize(reading.kept);
    if (without_silence(recording).frames() == 0) {
        throw NotARoom("the channels that its layout uses are silent");
    }
    if (layout == RoomLayout::true_stereo) check_both_sources_sound(recording);
    if (layout == RoomLayout::stereo) {
        recording = sounding_channels(recording);
        if (recording.channels.size() == 1) {
            notes.emplace_back("one channel is silent, so the other is taken as mono");
        }
    }
    if (recording.channels.size() == 1) {
        notes.emplace_back("one channel tells nothing of the room's width, so the tail is wide");
    }
    return recording;
}

}  // namespace ffdn
