// The two things that the howl guard is held to, for tests and the benchmark: it stops a howl in a
// simulated room, and leaves music alone where there is no loop.
#pragma once

#include <string_view>
#include <vector>

#include "tests/support/feedback_room.hpp"

namespace ffdn::test {

/// Noise at −70 dBFS. With `has_burst`, it starts with 0.2 s at −20 dBFS.
Signal quiet_microphones(double sample_rate, bool has_burst);

struct HowlOutcome {
    /// In all, by the peak of each 50 ms.
    double seconds_above_minus_20 = 0;
    /// The highest peak since the guard first held the reverb down. Infinite if it never did.
    double peak_afterwards_db = 0;
    /// At the end.
    double reduction_db = 0;
};

HowlOutcome watch_howl(Rig& rig, FeedbackRoom& room, double seconds);

struct Programme {
    std::string_view name;
    /// One channel.
    Audio sound;
};

/// Held chords, a swelling tone, speech and drums, all synthetic, and each half a minute long.
std::vector<Programme> programmes(double sample_rate, std::uint64_t seed);

/// Plays it on every input, and is silent after its end.
Signal played(const Programme& programme);

/// The most that `guarded` lacks of `plain` in any 5 s that is above −70 dBFS, to within 10 ms.
double worst_loss_db(const Audio& plain, const Audio& guarded, double sample_rate);

}  // namespace ffdn::test
