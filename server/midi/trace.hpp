// What one control has sent during a lesson, and what kind of control that makes it. For the
// control thread.
#pragma once

#include <bitset>
#include <cstdint>
#include <optional>

#include "server/midi/event.hpp"
#include "server/settings/midi_map.hpp"

namespace ffdn {

enum class MidiGesture : std::uint8_t {
    /// A worn potentiometer that flickers between neighbouring values.
    jitter,
    /// One or a few positions, close together.
    nudge,
    travel,
    /// Clicks of an endless encoder.
    turn,
    /// One message of a button: a latching switch, or a foot that is still down.
    stroke,
    /// A press and its release, or a press of something that sends no release.
    tap,
};

struct MidiTrace {
    MidiEvent first{};
    MidiEvent last{};
    /// Of a 14-bit pair it holds the high part, and of an NRPN the data.
    bool is_pair = false;
    bool is_nrpn = false;
    /// By the lesson's clock.
    double began = 0;
    double ended = 0;

    std::bitset<128> values{};
    int messages = 0;
    /// Whether a value has come twice in a row, which a fader has no cause to do.
    bool repeats = false;
    /// How many of its messages would be one click of an encoder.
    int single_clicks = 0;

    void add(const MidiEvent& event, double now);

    [[nodiscard]] MidiGesture gesture() const;
    /// From the lowest value to the highest.
    [[nodiscard]] int span() const;
    /// Whether a button's row would have taken any of it for a press.
    [[nodiscard]] bool has_pressed() const;
    /// Of a turn that went up and then down. One direction fits more than one encoding.
    [[nodiscard]] std::optional<MidiEncoding> encoding() const;
};

}  // namespace ffdn
