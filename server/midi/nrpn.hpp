// Tells the controllers that make up an NRPN or an RPN from ordinary ones with the same numbers.
// For the control thread.
#pragma once

#include <array>
#include <utility>

#include "server/midi/event.hpp"

namespace ffdn {

class NrpnDetector {
public:
    static bool is_selector(const MidiEvent& event) {
        return event.kind == MidiEvent::Kind::cc && event.number >= 98 && event.number <= 101;
    }

    /// Whether the event belongs to one. The first selector can't be told from a knob, so it is
    /// what follows that gives it away. A device may select once and then send only data.
    bool hear(const MidiEvent& event) {
        if (event.kind != MidiEvent::Kind::cc) return false;
        Channel& channel = channels_.at(event.channel - 1);
        const MidiEvent before = std::exchange(channel.last, event);
        if (is_selector(event)) {
            if (!is_selector(before) || before.number == event.number) return false;
            const bool is_null = before.value == 127 && event.value == 127;
            channel.is_selected = !is_null;
            return true;
        }
        const int number = event.number;
        if (number != 6 && number != 38 && number != 96 && number != 97) return false;
        channel.is_selected |= is_selector(before) && before.value != 127;
        return channel.is_selected;
    }

private:
    struct Channel {
        MidiEvent last{};
        bool is_selected = false;
    };
    std::array<Channel, 16> channels_{};
};

}  // namespace ffdn
