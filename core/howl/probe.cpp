#include "core/howl/probe.hpp"

#include <algorithm>
#include <cmath>

namespace ffdn {
namespace {

constexpr float dip_segment_seconds = 0.1F;
constexpr float deeper_dip_db = 3;
/// A room with a T60 of 2 s passes on a quarter of the dip as an upturn, and drier rooms more.
constexpr float upturn_per_depth = 0.1F;
/// More than a dip can explain, so the sound is ending.
constexpr float ended_db = 6;

/// A held note in a stable loop falls by 6 dB at most, as long as the loop has 6 dB to spare.
constexpr float fall_db = 10;
/// A sound that has fallen by less took no notice.
constexpr float waver_db = 3;
/// From the output to the spectrum: the latency, the flight, and the spectrum's own length.
constexpr float usual_lag_seconds = 0.18F;
constexpr float longest_lag_seconds = 0.26F;
/// That of a room with a T60 of 4 s.
constexpr float slowest_fall_db_per_second = 15;

/// After two falls a howl is likely. So the mutes then last until the output would be down to
/// −38 dBFS, unless the input stops falling well above silence: music has then covered the howl.
constexpr float quiet_peak = 0.0125F;
constexpr float falling_seconds = 0.2F;
constexpr float silent_db = 35;
constexpr float longest_mute_seconds = 2;

constexpr float return_db = 5;
/// A short reverb loses its howl during the mute, and may take long to build it up again. The howl
/// has to come this near to where it was, or the next fall would be lost in the noise.
constexpr float longest_return_seconds = 20;
constexpr float near_first_level_db = 12;
/// Syllables and notes do these while the output is open, and a howl doesn't.
constexpr float collapse_db = 8;
constexpr float onset_db = 6;
/// The least times between the mutes. They differ, so that no rhythm fits them. The tail of a
/// stable loop follows the mutes too, but can't stay at its highest for as long as the last.
constexpr std::array open_seconds{0.25F, 0.5F, 0.9F};
constexpr float near_highest_db = 0.5F;
/// An output above −24 dBFS that has gained 3 dB is not waited for.
constexpr float urgent_peak = 0.063F;
constexpr float urgent_rise = 1.41F;

}  // namespace

float power_db(float power) noexcept { return 10 * std::log10(power + 1e-20F); }

DipProbe::DipProbe(float hop_seconds, float depth_db) noexcept
    : hop_seconds_(hop_seconds), depth_db_(depth_db), dip_(std::pow(10.0F, depth_db / -20)) {}

Verdict DipProbe::step(float power) noexcept {
    sum_ += power;
    seconds_ += hop_seconds_;
    if (seconds_ + hop_seconds_ / 2 < dip_segment_seconds) return Verdict::pending;
    const std::size_t now = segments_++;
    levels_db_[now] = power_db(sum_);
    sum_ = seconds_ = 0;
    if (now < dipped_segments) return Verdict::pending;

    if (levels_db_[now] < levels_db_[0] - depth_db_ - ended_db) return Verdict::music;
    const float upturn_db = levels_db_[now] - 2 * levels_db_[now - 1] + levels_db_[now - 2];
    if (upturn_db < upturn_per_depth * depth_db_) {
        return segments_ == levels_db_.size() ? Verdict::music : Verdict::pending;
    }
    if (upturn_db >= upturn_per_depth * deeper_dip_db) return Verdict::unsure;
    *this = DipProbe(hop_seconds_, deeper_dip_db);
    return Verdict::pending;
}

MuteProbe::MuteProbe(float hop_seconds, float power, float patience_seconds,
                     std::size_t earlier_falls) noexcept
    : hop_seconds_(hop_seconds),
      patience_seconds_(patience_seconds),
      recent_powers_{power, power, power},
      level_db_(power_db(power)),
      least_return_db_(level_db_ - near_first_level_db),
      falls_(std::min(earlier_falls, open_seconds.size())),
      highest_db_(level_db_),
      lowest_db_(level_db_),
      fall_timer_(level_db_) {}

Verdict MuteProbe::step(float power, float output_peak) noexcept {
    recent_powers_ = {power, recent_powers_[0], recent_powers_[1]};
    const float before_db = level_db_;
    level_db_ = power_db((power + recent_powers_[1] + recent_powers_[2]) / 3);
    seconds_ += hop_seconds_;
    return is_muted_ ? wait_for_fall(output_peak)
                     : wait_for_return(level_db_ - before_db, output_peak);
}

Verdict MuteProbe::wait_for_fall(float output_peak) noexcept {
    // A howl goes on growing until the mute arrives.
    if (seconds_ < usual_lag_seconds / 2) highest_db_ = std::max(highest_db_, level_db_);
    const float fallen_db = highest_db_ - level_db_;
    const bool is_falling = fall_timer_.step(level_db_, hop_seconds_) < falling_seconds;
    if (fallen_db < fall_db) {
        // Only the first mute is likely to cost music anything, so that one is in a hurry.
        const float lag_seconds = is_first_mute_ ? usual_lag_seconds : 2 * usual_lag_seconds;
        const float due_seconds = seconds_ - lag_seconds - patience_seconds_;
        if (due_seconds < 0 || fallen_db > due_seconds * slowest_fall_db_per_second)
            return Verdict::pending;
        return is_first_mute_ && fallen_db < waver_db ? Verdict::music : Verdict::unsure;
    }
    if (falls_ == open_seconds.size()) return Verdict::howl;
    if (!is_first_mute_ && output_peak > quiet_peak && (is_falling || fallen_db > silent_db) &&
        seconds_ < longest_mute_seconds) {
        least_return_db_ = std::min(least_return_db_, level_db_ + near_first_level_db);
        return Verdict::pending;
    }
    ++falls_;
    is_first_mute_ = false;
    switch_over();
    return Verdict::pending;
}

Verdict MuteProbe::wait_for_return(float rise_db, float output_peak) noexcept {
    const bool is_due = seconds_ > longest_lag_seconds;
    lowest_db_ = std::min(lowest_db_, level_db_);
    highest_db_ = is_due ? std::max(highest_db_, level_db_) : level_db_;
    if (!is_due) early_peak_ = std::max(early_peak_, output_peak);
    if (level_db_ < highest_db_ - collapse_db || (is_due && rise_db > onset_db) ||
        seconds_ > longest_return_seconds) {
        return Verdict::unsure;
    }

    const bool is_back = level_db_ > std::max(lowest_db_ + return_db, least_return_db_);
    const bool has_held =
        level_db_ > highest_db_ - near_highest_db && seconds_ > open_seconds[falls_ - 1];
    const bool is_urgent = output_peak > std::max(urgent_peak, urgent_rise * early_peak_);
    if (is_back && (has_held || is_urgent)) {
        switch_over();
    } else if (is_urgent && seconds_ > open_seconds.back()) {
        // Something else has become loud.
        return Verdict::unsure;
    }
    return Verdict::pending;
}

void MuteProbe::switch_over() noexcept {
    is_muted_ = !is_muted_;
    seconds_ = early_peak_ = 0;
    highest_db_ = lowest_db_ = level_db_;
    fall_timer_ = FallTimer(level_db_);
}

}  // namespace ffdn
