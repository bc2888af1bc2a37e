// Waits for a control to move, and works out the row that binds it. For the control thread.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "server/midi/event.hpp"
#include "server/settings/midi_map.hpp"

namespace ffdn {

class Controller;

class MidiLearning {
public:
    static constexpr double seconds_to_wait = 30;
    /// The halves of a 14-bit pair, or a bank and its program, come within this time.
    static constexpr double seconds_to_listen = 0.03;

    explicit MidiLearning(std::string address);

    [[nodiscard]] const std::string& address() const { return address_; }
    [[nodiscard]] const std::vector<MidiEvent>& heard() const { return heard_; }

    /// False if the event is not the moving control's, and is to be played as usual.
    bool hear(const MidiEvent& event);
    /// Returns whether the wait is over, with or without a control.
    bool advance(double seconds);

    /// Nothing if no control has moved.
    [[nodiscard]] std::optional<MidiBinding> binding(const Controller& controller) const;

private:
    [[nodiscard]] MidiControl control() const;

    std::string address_;
    double seconds_left_ = seconds_to_wait;
    bool is_listening_ = false;
    std::vector<MidiEvent> heard_;
};

}  // namespace ffdn
