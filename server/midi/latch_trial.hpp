// A switch that sent one message in its lesson is learnt as latching. It may instead have been held
// down, or be one that sends no release, and its next presses tell. For the control thread.
#pragma once

#include <cstdint>
#include <utility>

#include "server/midi/event.hpp"

namespace ffdn {

class LatchTrial {
public:
    enum class Finding : std::uint8_t {
        undecided,
        /// Perhaps only the foot that taught it, coming off. It must not act.
        late_release,
        latching,
        momentary,
    };

    LatchTrial(bool is_down, double now) : is_down_(is_down), changed_at_(now) {}

    Finding hear(const MidiEvent& event, double now) {
        const bool was_down = std::exchange(is_down_, event.is_down());
        const bool is_first = std::exchange(is_first_, false);
        const double seconds = now - std::exchange(changed_at_, now);
        if (is_down_) return was_down ? Finding::momentary : Finding::undecided;
        if (is_first) return seconds < longest_hold ? Finding::late_release : Finding::latching;
        return seconds < longest_tap ? Finding::momentary : Finding::latching;
    }

private:
    // In seconds.
    static constexpr double longest_hold = 5;
    static constexpr double longest_tap = 0.4;

    bool is_down_;
    double changed_at_;
    bool is_first_ = true;
};

}  // namespace ffdn
