// Sends one reverb's `mix`, `gain`, `mute`, `bypass` and `howl_guard` to the audio thread, at once
// or with a cue. Call it under the planner's lock. A `cue` is a count, as in CueExchange.
#pragma once

#include <array>

#include "core/engine/exchange.hpp"
#include "core/planning/request.hpp"

namespace ffdn {

class GainSender {
public:
    GainSender(Exchange& exchange, const Settings& settings);

    /// Notes what is wanted, and sends nothing. Returns whether that turns `mute` on.
    bool ask(const Settings& settings);
    /// Sends what is wanted to that cue's offer.
    void send(std::uint64_t cue, Mark mark);
    /// If `mute` is wanted, sends that much to both offers, so it neither waits for a cue nor is
    /// undone by it.
    void send_mute(Mark mark);
    void hold_input(bool is_held, Mark mark);

    /// Call it while that cue plays and no other is laid out. A guard that is off then forgets.
    void settle_guard(std::uint64_t cue) { exchange_.howl.turn(sent_[cue % 2].is_guarded); }

private:
    struct Levels {
        MixGains gains;
        bool is_muted = false;
        bool is_bypassed = false;
        bool is_guarded = false;
    };

    void write(std::size_t turn, Mark mark);

    Exchange& exchange_;
    Levels wanted_;
    /// For each offer.
    std::array<Levels, 2> sent_;
    bool is_held_ = false;
};

}  // namespace ffdn
