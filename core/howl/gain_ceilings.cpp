#include "core/howl/gain_ceilings.hpp"

#include <cmath>

namespace ffdn {
namespace {

constexpr float rise_step_db = 0.1F;
/// 3 dB a minute.
constexpr float creep_seconds = 2;
/// Each time that creeping up brings the howl back, the hold is twice as long, up to this.
constexpr float longest_hold_seconds = 480;

constexpr float cut_db = 6;
/// A howl that could grow no further may be much too hot.
constexpr float saturated_cut_db = 12;
/// How hot a new howl was is unknown. So the cut goes 4 dB further at first, and gives that back
/// over 20 s: if 6 dB is too little, the howl then returns slowly, and is caught while it is quiet.
constexpr int rises_after_new_howl = 40;
constexpr float early_rise_seconds = 0.5F;

float factor(float decibels) noexcept { return std::pow(10.0F, decibels / 20); }

}  // namespace

void GainCeilings::lower(MixGains howling, bool has_saturated) noexcept {
    const MixGains played = held_under(howling, gains_);
    const bool is_return = has_crept_ && played != howling;
    if (is_return) hold_seconds_ = std::min(longest_hold_seconds, 2 * hold_seconds_);
    if (gains_ == no_ceilings) hold_seconds_ = shortest_hold_seconds;
    early_rises_ = is_return ? 0 : rises_after_new_howl;
    seconds_to_next_rise_ = is_return ? hold_seconds_ : early_rise_seconds;
    has_crept_ = false;

    const float cut = factor(-(has_saturated ? saturated_cut_db : cut_db) -
                             rise_step_db * static_cast<float>(early_rises_));
    if (played.dry > 0) gains_.dry = std::max(lowest_ceiling, cut * played.dry);
    if (played.wet > 0) gains_.wet = std::max(lowest_ceiling, cut * played.wet);
}

void GainCeilings::elapse(float seconds) noexcept {
    seconds_to_next_rise_ -= seconds;
    if (seconds_to_next_rise_ > 0) return;
    const float rise = factor(rise_step_db);
    gains_ = held_under({rise * gains_.dry, rise * gains_.wet}, no_ceilings);
    if (early_rises_ == 0) {
        has_crept_ = true;
        seconds_to_next_rise_ += creep_seconds;
    } else {
        seconds_to_next_rise_ += --early_rises_ > 0 ? early_rise_seconds : hold_seconds_;
    }
}

}  // namespace ffdn
