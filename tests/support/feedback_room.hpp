// A simulated room between a reverb's loudspeakers and its microphones, and that loop closed.
// Each path is its own decaying Gaussian noise, so the room has no direct sound and no colour.
#pragma once

#include <cstdint>
#include <vector>

#include "core/dsp/convolver.hpp"
#include "tests/support/rig.hpp"

namespace ffdn::test {

struct RoomShape {
    std::size_t microphones = 1;
    std::size_t loudspeakers = 2;
    /// The work grows with it, so a test that can should take 8 or 16 kHz.
    double sample_rate = 48000;
    std::uint64_t seed = 1;
    double t60_seconds = 0.6;
    /// The flight and the sound card's latency together. It is at least one block.
    double delay_seconds = 0.012;
    /// The round trip is averaged up to here. Most reverbs have less above it, which would only
    /// make the mean depend on the sample rate.
    double top_hz = 4000;

    /// One reverb from all the microphones to all the loudspeakers.
    [[nodiscard]] Layout layout() const;
};

class FeedbackRoom {
public:
    static constexpr std::size_t block = most_frames;

    explicit FeedbackRoom(const RoomShape& shape);

    /// What the microphones hear of the loudspeakers during the next block.
    [[nodiscard]] const Audio& microphones() const { return microphones_; }
    /// Takes that block of each loudspeaker, and moves on.
    void step(const float* const* loudspeakers);

    /// At 0 dB, each path has an energy of 1. It may be changed at any time.
    double gain_db = 0;
    /// Where the microphones' preamplifiers clip what comes from the room.
    float clip_level = 1e9F;

private:
    std::size_t loudspeakers_;
    Convolver convolver_;
    RowBuffer in_;
    RowBuffer out_;
    Audio microphones_;
};

/// The mean gain of one trip through the reverb and the room at a `gain_db` of 0: the energy that
/// comes back to all the microphones from a unit impulse at one, averaged over the microphones.
/// That is a power gain averaged from 0 Hz to `top_hz`, and a loop that passes 0 dB must howl.
/// So `room.gain_db = x - mean_round_trip_db(...)` gives a round trip of x dB.
double mean_round_trip_db(const Settings& settings, const RoomShape& shape);

/// Plays the rig, which has the room's `layout()`, for whole blocks. The microphones hear the rig's
/// input and the room. Returns what the loudspeakers played.
Audio play_in_room(Rig& rig, FeedbackRoom& room, double seconds);

/// Whether a burst of noise dies away at this round trip: after `seconds` it must be quieter than
/// it was halfway, or all but gone. A howl that takes longer than that to show is missed.
bool is_stable(const Settings& settings, const RoomShape& shape, double round_trip_db,
               double seconds);

/// The round trip at which a burst neither dies nor grows. The room's gain is steered to hold the
/// burst's level for 80 s, in which the frequency nearest to howling takes over from the rest.
double howl_limit_db(const Settings& settings, const RoomShape& shape);

}  // namespace ffdn::test
