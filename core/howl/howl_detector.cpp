#include "core/howl/howl_detector.hpp"

#include <cmath>
#include <limits>

namespace ffdn {
namespace {

// Peaks of the output: −66, −50, −26 and −0.5 dBFS.
constexpr float audible_peak = 5e-4F;
constexpr float least_steady_peak = 3e-3F;
constexpr float loud_peak = 0.05F;
constexpr float clipping_peak = 0.95F;
/// 35 dB a second, which keeps up with a tail.
constexpr float loudness_fall_per_second = 4;
constexpr float power_seconds = 0.1F;

/// 15 dB, which few notes gain after their onset. Once it is loud, there is time for only 10 dB.
constexpr float suspect_growth = 30;
constexpr float suspect_loud_growth = 10;
/// What still counts after a probe that left room for a howl, so that the next soon follows.
constexpr float growth_in_doubt = 5;

/// Once music has been told from a howl, it may get 6 dB louder than it has been, for half a
/// minute. Otherwise every crescendo would be probed.
constexpr float trusted_rise = 4;
constexpr float trust_seconds = 30;
constexpr float record_fall_per_second = 0.1F;
/// A quiet suspect that was lost in the noise is left to grow by 2 dB.
constexpr float doubted_rise = 1.6F;
constexpr float rest_after_music_seconds = 2;
constexpr float rest_in_doubt_seconds = 0.3F;

/// No loop howls with a mean round trip as low as −26 dB.
constexpr float safe_round_trip = 0.0025F;
/// Of late, and in all. That is longer than the first sound takes to go round.
constexpr float enough_gap_seconds = 0.25F;
constexpr float energy_seconds = 2;

/// A preamplifier may clip before the converter does. That shows as peaks above −3 dBFS which stay
/// within 2% of each other.
constexpr float flat_clipping_peak = 0.7F;
constexpr float flatness = 0.02F;
constexpr float clipping_pause_seconds = 0.05F;
/// Music that clips is probed again after this long, and then after twice that, and so on.
constexpr float clipping_music_seconds = 5;

/// A wash fills more bins than any chord, and stays within 1.5 dB of its highest.
constexpr float wash_bins = 50;
constexpr float wash_fall = 0.7F;
constexpr float suspect_wash_seconds = 0.6F;

/// Steady means within 3 dB, with no new note, and no break of 5 dB.
constexpr float slow_power_seconds = 1.5F;
constexpr float steady_ratio = 2;
constexpr float break_ratio = 0.3F;
constexpr float suspect_steady_seconds = 12;

}  // namespace

void HowlDetector::follow(const HowlLevels& levels) noexcept {
    State& s = state_;
    const float hop = hop_seconds_;
    loudness_ = std::max(levels.output_peak, loudness_ * (1 - loudness_fall_per_second * hop));
    s.power += (levels.input_power - s.power) * hop / power_seconds;
    s.record_power = std::max(s.power, s.record_power * (1 - record_fall_per_second * hop));
    s.trusted_seconds = std::max(0.0F, s.trusted_seconds - hop);
    s.rest_seconds = std::max(0.0F, s.rest_seconds - hop);

    const bool is_flat = std::abs(levels.input_peak - s.input_peak) < flatness * s.input_peak;
    s.input_peak = levels.input_peak;
    s.input_clips = s.input_peak > (is_flat ? flat_clipping_peak : clipping_peak);
    const bool clips = s.input_clips || levels.output_peak > clipping_peak;
    s.unclipped_seconds = clips ? 0 : s.unclipped_seconds + hop;
    s.clipping_seconds =
        s.unclipped_seconds > clipping_pause_seconds ? 0 : s.clipping_seconds + hop;
    if (s.unclipped_seconds > clipping_music_seconds)
        s.clipping_allowed_seconds = first_clipping_seconds;

    s.slow_power += (levels.input_power - s.slow_power) * hop / slow_power_seconds;
    s.steady_seconds += hop;
    if (loudness_ < least_steady_peak || s.slow_power > steady_ratio * s.steady_power ||
        s.steady_power > steady_ratio * s.slow_power || s.power < break_ratio * s.slow_power) {
        s.steady_power = s.slow_power;
        s.steady_seconds = 0;
    }
    s.input_energy += (levels.input_power - s.input_energy) * hop / energy_seconds;
    s.wet_energy += (levels.wet_power - s.wet_energy) * hop / energy_seconds;
}

/// While the tail rings, a microphone in the loop never falls silent. So a gap in the input shows
/// that the loop is safe, with no probe. The input over the tail is then at most the room's gain,
/// and the tail's energy over the input's is the reverb's.
bool HowlDetector::shows_safe_loop(const HowlLevels& levels) noexcept {
    State& s = state_;
    // Just after a mute, the gap is the guard's own.
    const bool is_gap =
        s.rest_seconds == 0 &&
        levels.input_power * s.wet_energy < safe_round_trip * levels.wet_power * s.input_energy;
    s.gap_seconds += (is_gap ? hop_seconds_ : 0) - s.gap_seconds * hop_seconds_ / energy_seconds;
    return is_gap && s.gap_seconds > enough_gap_seconds;
}

bool HowlDetector::is_wash(const Spectrum& powers) noexcept {
    State& s = state_;
    s.wash_seconds += hop_seconds_;
    s.wash_power = std::max(s.wash_power, s.power);
    if (!is_loud() || s.power < wash_fall * s.wash_power || occupied_bins(powers) < wash_bins) {
        s.wash_power = s.wash_seconds = 0;
    }
    return s.wash_seconds > suspect_wash_seconds;
}

GrowthDetector::Findings HowlDetector::follow_growth(const Spectrum& powers) noexcept {
    return growth_.add(powers, is_loud() ? suspect_loud_growth : suspect_growth);
}

Symptom HowlDetector::examine(const HowlLevels& levels, const Spectrum& powers) noexcept {
    State& s = state_;
    if (shows_safe_loop(levels)) trust_up_to(trusted_rise * s.record_power);
    const auto [has_grown, has_onset] = follow_growth(powers);
    if (has_onset) s.steady_seconds = s.wash_seconds = 0;
    const bool washes = is_wash(powers);
    if (s.clipping_seconds > s.clipping_allowed_seconds) return Symptom::clipping;
    if (s.rest_seconds > 0) return Symptom::none;
    if (s.steady_seconds > suspect_steady_seconds && s.power >= s.slow_power)
        return Symptom::steady;
    if (s.trusted_seconds > 0 && s.power < s.trusted_power) return Symptom::none;
    if (has_grown && loudness_ > audible_peak) return Symptom::growth;
    return washes ? Symptom::wash : Symptom::none;
}

Spectrum HowlDetector::weights(Symptom symptom) const noexcept {
    if (symptom == Symptom::growth) return growth_.weights();
    Spectrum all;
    all.fill(1);
    return all;
}

bool HowlDetector::is_loud() const noexcept { return loudness_ > loud_peak; }

void HowlDetector::note_smooth_swell() noexcept { growth_.discount(growth_in_doubt); }

void HowlDetector::note_mute() noexcept {
    state_.muted_power = state_.power;
    state_.was_muted_loud = is_loud();
}

void HowlDetector::note_no_howl(Symptom symptom, Verdict verdict) noexcept {
    State& s = state_;
    s.clipping_seconds = s.wash_seconds = s.gap_seconds = s.steady_seconds = 0;
    if (verdict != Verdict::music) {
        growth_.discount(growth_in_doubt);
        s.rest_seconds = rest_in_doubt_seconds;
        if (!s.was_muted_loud) trust_up_to(doubted_rise * s.muted_power);
        return;
    }
    growth_.discount(1);
    s.rest_seconds = rest_after_music_seconds;
    trust_up_to(trusted_rise * s.record_power);
    // A drone is probed once, however long it lasts.
    s.steady_seconds = -std::numeric_limits<float>::infinity();
    if (symptom == Symptom::clipping) {
        s.clipping_allowed_seconds =
            std::max(clipping_music_seconds, 2 * s.clipping_allowed_seconds);
    }
}

void HowlDetector::trust_up_to(float power) noexcept {
    State& s = state_;
    s.trusted_power = s.trusted_seconds > 0 ? std::max(s.trusted_power, power) : power;
    s.trusted_seconds = trust_seconds;
}

void HowlDetector::forget() noexcept {
    growth_.forget();
    state_ = {};
}

}  // namespace ffdn
