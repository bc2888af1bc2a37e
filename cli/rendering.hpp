// Streams sound through a reverb into a file, for `render` and `ir`.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>

#include "core/network/network.hpp"
#include "server/sound_files/sound_format.hpp"

namespace ffdn {

inline constexpr double longest_render_seconds = 24 * 3600;

/// Fills one buffer for each channel, and gives fewer than `frames` only at its end.
using Source = std::function<std::size_t(float* const* channels, std::size_t frames)>;

struct Player {
    double sample_rate = 48000;
    std::size_t inputs = 2;
    std::size_t outputs = 2;
    /// For how many frames the output can be silent with sound still to come.
    std::int64_t longest_gap = 0;
    /// The tail is not over before this frame, whatever its level.
    std::int64_t busy_until = 0;
    std::function<void(const float* const* inputs, float* const* outputs, std::size_t frames)>
        play{};
};

/// Plays the bare network.
Player network_player(const Network& network);

/// For any settings: longer than the pre-delay, a main delay and the matrix together.
std::int64_t longest_reverb_gap(double sample_rate);

std::int64_t to_frames(double seconds, double sample_rate);

struct RenderPlan {
    /// How long to go on after the source ends. Without it, until the tail has died away.
    std::optional<std::int64_t> tail_frames{};
    std::size_t block = 256;
    /// What the output's channels are for.
    SpeakerMask speakers = 0;
};

/// The file takes its place only if all went well.
void render_to_file(const std::filesystem::path& file, const Source& source, const Player& player,
                    const RenderPlan& plan);

}  // namespace ffdn
