// Plays a sound through a private copy of a reverb, at a bounded cost. Not for the audio thread or
// the control thread.
#pragma once

#include <chrono>
#include <cstddef>
#include <span>
#include <stop_token>

#include "core/api/offline.hpp"

namespace ffdn {

/// A reverb as it was at one moment.
struct Snapshot {
    Settings settings{};
    ReverbFormat format{};
};

/// The processor time after which a preview is cut short.
inline constexpr std::chrono::milliseconds preview_budget{1000};

/// The processor time that the calling thread has used.
std::chrono::nanoseconds thread_time();

/// The longest T60 that the settings ask for at any frequency, were they not frozen.
double longest_decay_seconds(const Snapshot& reverb);

/// Feeds `sound` and then silence to all the inputs, with `freeze`, `bypass` and `mute` off, and
/// returns the first two outputs. They have fewer than `frames` if the budget ran out or a stop was
/// requested.
Audio render_preview(const Snapshot& reverb, std::span<const float> sound, std::size_t frames,
                     const std::stop_token& stop);

}  // namespace ffdn
