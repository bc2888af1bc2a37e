// The MIDI messages that controls send. Plain data, for any thread.
#pragma once

#include <cstdint>

namespace ffdn {

struct MidiEvent {
    /// Pitch bend can't be mapped, but a lesson has to know that a fader sends it.
    enum class Kind : std::uint8_t { cc, note, program, bend };

    Kind kind = Kind::cc;
    /// 1 to 16.
    std::uint8_t channel = 1;
    std::uint8_t number = 0;
    /// For a note its velocity, and 0 when it is released. For a program always 127: it is a press.
    /// For pitch bend, whose number is 0, the high seven bits.
    std::uint8_t value = 0;

    /// As a button or a pedal.
    [[nodiscard]] bool is_down() const { return value >= (kind == Kind::note ? 1 : 64); }
    /// Some faders and buttons have these numbers too.
    [[nodiscard]] bool may_select_bank() const {
        return kind == Kind::cc && (number == 0 || number == 32);
    }

    bool operator==(const MidiEvent&) const = default;
};

}  // namespace ffdn
