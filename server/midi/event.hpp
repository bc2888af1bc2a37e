// The three kinds of MIDI message that can be mapped. Plain data, for any thread.
#pragma once

#include <cstdint>

namespace ffdn {

struct MidiEvent {
    enum class Kind : std::uint8_t { cc, note, program };

    Kind kind = Kind::cc;
    /// 1 to 16.
    std::uint8_t channel = 1;
    std::uint8_t number = 0;
    /// For a note its velocity, and 0 when it is released. For a program always 127: it is a press.
    std::uint8_t value = 0;

    /// As a button or a pedal.
    [[nodiscard]] bool is_down() const { return value >= (kind == Kind::cc ? 64 : 1); }

    bool operator==(const MidiEvent&) const = default;
};

}  // namespace ffdn
