// A switch that sent one message in its lesson is learnt as latching. It may instead have been held
// down, or be one that sends no release, and its next presses tell. For the control thread.
#pragma once

#include <utility>

#include "server/midi/event.hpp"

namespace ffdn {

class LatchTrial {
public:
    struct Finding {
        /// The best guess so far. It is saved, since a restart may cut the trial short.
        bool is_latching;
        /// False for what may be only a foot coming off.
        bool acts;
        bool is_final;
    };

    /// What the lesson heard stands for a press, which is 0 from a pedal of reversed polarity.
    LatchTrial(bool was_down, double now)
        : pressed_(was_down), is_down_(was_down), changed_at_(now) {}

    Finding hear(const MidiEvent& event, double now) {
        const bool was_down = std::exchange(is_down_, event.is_down());
        const bool is_first = std::exchange(is_first_, false);
        const double seconds = now - std::exchange(changed_at_, now);
        // It sends the same with each press. A momentary row would take no 0 for one.
        if (is_down_ == was_down) return {.is_latching = !is_down_, .acts = true, .is_final = true};
        // Latching switches start with 0 far more often than a reversed pedal is held down.
        if (is_down_ && (pressed_ || is_first))
            return {.is_latching = true, .acts = true, .is_final = false};
        if (seconds < (is_first ? longest_hold : longest_tap)) {
            return {.is_latching = false, .acts = false, .is_final = !is_first};
        }
        return {.is_latching = true, .acts = true, .is_final = is_down_ != pressed_};
    }

private:
    // In seconds.
    static constexpr double longest_hold = 5;
    static constexpr double longest_tap = 0.4;

    bool pressed_;
    bool is_down_;
    double changed_at_;
    bool is_first_ = true;
};

}  // namespace ffdn
