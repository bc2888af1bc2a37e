// Says when a reverb's input might be a howl. It only listens, so it can't be sure: a probe
// decides. Built off the audio thread, used on it.
#pragma once

#include "core/howl/growth_detector.hpp"
#include "core/howl/probe.hpp"

namespace ffdn {

/// One hop of a reverb's sound.
struct HowlLevels {
    float input_power = 0;
    float input_peak = 0;
    /// Before any gain.
    float wet_power = 0;
    /// What the output would be without a probe, before the limiter.
    float output_peak = 0;
};

enum class Symptom : std::uint8_t {
    none,
    /// Some frequencies have grown by degrees.
    growth,
    /// Loud noise that won't die away. A loop with no marked resonance howls like that at first.
    wash,
    /// The input or the output stays at full scale, where a howl can grow no further.
    clipping,
    /// It stays even, as when `duck` or an amplifier that clips holds a howl at one level.
    steady,
};

/// Such a howl can grow no further. So a dip would go unnoticed, and it may be far too hot.
constexpr bool is_saturated(Symptom symptom) noexcept {
    return symptom == Symptom::clipping || symptom == Symptom::steady;
}

class HowlDetector {
public:
    explicit HowlDetector(float hop_seconds) : hop_seconds_(hop_seconds), growth_(hop_seconds) {}

    /// Call it at every hop.
    void follow(const HowlLevels& levels) noexcept;
    /// Call it after that, except during a MuteProbe.
    Symptom examine(const HowlLevels& levels, const Spectrum& powers) noexcept;
    /// Call it between that probe's mutes, so that it knows afterwards what has grown.
    GrowthDetector::Findings follow_growth(const Spectrum& powers) noexcept;

    /// The bins in which a probe should look for the symptom's cause.
    [[nodiscard]] Spectrum weights(Symptom symptom) const noexcept;
    /// The output's recent peak.
    [[nodiscard]] float loudness() const noexcept { return loudness_; }
    [[nodiscard]] bool is_loud() const noexcept;
    [[nodiscard]] bool input_clips() const noexcept { return state_.input_clips; }
    /// Whether the input is 6 dB above where it was as the last mute began.
    [[nodiscard]] bool has_grown_since_mute() const noexcept {
        return state_.power > 4 * state_.muted_power;
    }

    // What came of a probe.
    void note_smooth_swell() noexcept;
    void note_mute() noexcept;
    void note_no_howl(Symptom symptom, Verdict verdict) noexcept;
    /// The loop has changed, so what was found out about it no longer holds.
    void distrust() noexcept { state_.trusted_seconds = 0; }
    void forget() noexcept;

private:
    bool shows_safe_loop(const HowlLevels& levels) noexcept;
    bool is_wash(const Spectrum& powers) noexcept;
    void trust_up_to(float power) noexcept;

    static constexpr float first_clipping_seconds = 0.25F;

    struct State {
        float power = 0;
        /// The highest recent `power`, and what it was as the last mute began.
        float record_power = 0;
        float muted_power = 0;
        bool was_muted_loud = false;

        /// For a while, growth is taken for music as long as the input stays below this.
        float trusted_power = 0;
        float trusted_seconds = 0;
        float rest_seconds = 0;

        float input_energy = 0;
        float wet_energy = 0;
        float gap_seconds = 0;

        float input_peak = 0;
        bool input_clips = false;
        float clipping_seconds = 0;
        float unclipped_seconds = 0;
        float clipping_allowed_seconds = first_clipping_seconds;

        float wash_power = 0;
        float wash_seconds = 0;

        float slow_power = 0;
        float steady_power = 0;
        float steady_seconds = 0;
    };

    float hop_seconds_;
    GrowthDetector growth_;
    float loudness_ = 0;
    State state_;
};

}  // namespace ffdn
