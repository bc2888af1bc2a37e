// What clients ask of one reverb's sound. Plain data, for any thread but the audio thread.
#pragma once

#include <cstdint>

#include "core/parameters/table.hpp"

namespace ffdn {

enum class Trigger : std::uint8_t { clear, impulse };

/// Which old sounds to drop, to save time: those that only ring out, or also those of a long fade.
enum class Shed : std::uint8_t { nothing, ringing, fading };

/// How new settings take over. By default they are an edit of the sound that is ringing.
struct Arrival {
    /// With `spillover` on, a preset leaves the old sound to ring out as it was.
    bool is_preset = false;
    /// Above 0, the input crossfades from the old sound to the new one in this time.
    double fade_seconds = 0;
    /// Whether an earlier such crossfade goes on. If not, it ends at once.
    bool keeps_fading = false;
    /// What has been set since it began. Both of its sounds take these, even at the end value.
    ParameterSet taken_over{};

    [[nodiscard]] bool is_edit() const { return !is_preset && fade_seconds == 0; }
    bool operator==(const Arrival&) const = default;
};

/// Stands for all the requests and triggers made up to it. Later marks are larger.
using Mark = std::uint64_t;

/// One step in a reverb's queue. Its parts act in this order.
struct Request {
    /// How many clears there have been in all.
    std::uint64_t clears = 0;
    /// With the gains at their defaults, since those take another way.
    Settings settings{};
    /// `is_preset` only if it spills over.
    Arrival arrival{};
    Shed shed = Shed::nothing;
    bool impulse = false;
    /// That of the first request or trigger that it holds.
    Mark mark = 0;
};

}  // namespace ffdn
