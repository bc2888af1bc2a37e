// Two ways to ask whether the input is the reverb's own output, come back through a microphone:
// turn the output down for a moment, and see whether the input follows. For the audio thread.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace ffdn {

enum class Verdict : std::uint8_t {
    pending,
    /// The input took no notice.
    music,
    /// It moved, but perhaps by itself.
    unsure,
    howl,
};

float power_db(float power) noexcept;

/// Tells a sound that is dying away from one that goes on.
class FallTimer {
public:
    explicit FallTimer(float level_db) noexcept : lowest_db_(level_db) {}

    /// Returns how long it is since the level last fell by 1 dB.
    float step(float level_db, float seconds) noexcept {
        if (level_db < lowest_db_ - 1) *this = FallTimer(level_db);
        return seconds_ += seconds;
    }

private:
    float lowest_db_;
    float seconds_ = 0;
};

/// A small dip, which can clear a sound that swells smoothly, and can prove no howl. In dB, a swell
/// is straight or flattens out, while a howl turns upwards as the dip ends.
class DipProbe {
public:
    explicit DipProbe(float hop_seconds, float depth_db = 0.8F) noexcept;

    /// Takes the input's power, once a hop. If that wavers a little, it tries again with 3 dB.
    Verdict step(float power) noexcept;
    [[nodiscard]] float gain() const noexcept { return segments_ < dipped_segments ? dip_ : 1; }

private:
    static constexpr std::size_t dipped_segments = 2;

    float hop_seconds_;
    float depth_db_;
    float dip_;
    float seconds_ = 0;
    float sum_ = 0;
    std::size_t segments_ = 0;
    std::array<float, 2 * dipped_segments> levels_db_{};
};

/// Mutes the output until the input has fallen, opens it until the input is back, and so on. A note
/// may end during one mute by chance, but won't fall and return on cue four times.
class MuteProbe {
public:
    /// `power` is the suspect's. `patience_seconds` lengthens each mute. Music beside a howl can
    /// spoil a probe, so some `earlier_falls` may be taken over from the last.
    MuteProbe(float hop_seconds, float power, float patience_seconds,
              std::size_t earlier_falls) noexcept;

    /// Once a hop. `output_peak` is what it would be with no probe.
    Verdict step(float power, float output_peak) noexcept;
    [[nodiscard]] float gain() const noexcept { return is_muted_ ? 0 : 1; }
    [[nodiscard]] std::size_t falls() const noexcept { return falls_; }

private:
    Verdict wait_for_fall(float output_peak) noexcept;
    Verdict wait_for_return(float rise_db, float output_peak) noexcept;
    void switch_over() noexcept;

    float hop_seconds_;
    float patience_seconds_;
    std::array<float, 3> recent_powers_;
    float level_db_;
    float least_return_db_;
    std::size_t falls_;
    bool is_first_mute_ = true;
    bool is_muted_ = true;

    // These count from the last switch.
    float seconds_ = 0;
    float highest_db_;
    float lowest_db_;
    /// The highest output while the switch was still on its way round the loop.
    float early_peak_ = 0;
    FallTimer fall_timer_;
};

}  // namespace ffdn
