// What the howl guard has learnt: the highest gains that it takes to be safe. For the audio thread.
//
// A ceiling, unlike a reduction, stays right when someone moves `gain` or `mix`: turning the reverb
// down by hand takes nothing more away, and turning it up can't bring the howl back.
#pragma once

#include "core/dsp/mix_gains.hpp"

namespace ffdn {

class GainCeilings {
public:
    explicit GainCeilings(MixGains gains = no_ceilings) noexcept : gains_(gains) {}

    /// Takes the gains that were asked for, with 0 for a sound that had no part in the howl.
    void lower(MixGains howling, bool has_saturated) noexcept;
    /// They stay for a while, and then creep back up.
    void elapse(float seconds) noexcept;

    [[nodiscard]] MixGains gains() const noexcept { return gains_; }

private:
    static constexpr float shortest_hold_seconds = 60;

    MixGains gains_;
    float hold_seconds_ = shortest_hold_seconds;
    float seconds_to_next_rise_ = shortest_hold_seconds;
    /// Rises that come before the hold.
    int early_rises_ = 0;
    bool has_crept_ = false;
};

}  // namespace ffdn
