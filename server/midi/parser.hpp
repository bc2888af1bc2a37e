// Between MIDI 1.0's bytes and events. For any thread, the audio thread too.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "server/midi/event.hpp"

namespace ffdn {

/// Follows running status. It passes over aftertouch and SysEx, and over
/// clock and active sensing, which may come in the middle of another message.
class MidiParser {
public:
    /// Gives the event that this byte completes.
    std::optional<MidiEvent> read(std::uint8_t byte) noexcept;

private:
    std::uint8_t status_ = 0;
    std::optional<std::uint8_t> number_;
};

struct MidiBytes {
    std::array<std::uint8_t, 3> data{};
    std::size_t size = 0;
};

/// A release is a note-on with velocity 0, which is what turns a button's LED off.
MidiBytes encode_midi(const MidiEvent& event) noexcept;

}  // namespace ffdn
