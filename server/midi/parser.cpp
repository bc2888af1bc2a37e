#include "server/midi/parser.hpp"

namespace ffdn {
namespace {

constexpr std::uint8_t note_off = 0x80;
constexpr std::uint8_t note_on = 0x90;
constexpr std::uint8_t control_change = 0xB0;
constexpr std::uint8_t program_change = 0xC0;
constexpr std::uint8_t pitch_bend = 0xE0;
constexpr std::uint8_t first_real_time = 0xF8;

}  // namespace

std::optional<MidiEvent> MidiParser::read(std::uint8_t byte) noexcept {
    using enum MidiEvent::Kind;
    if (byte >= first_real_time) return std::nullopt;
    if (byte >= note_off) {
        status_ = byte;
        number_.reset();
        return std::nullopt;
    }
    const int type = status_ & 0xF0;
    const auto channel = static_cast<std::uint8_t>((status_ & 0x0F) + 1);
    if (type == program_change) return MidiEvent{program, channel, byte, 127};
    if (type != note_off && type != note_on && type != control_change && type != pitch_bend)
        return std::nullopt;
    if (!number_) {
        number_ = byte;
        return std::nullopt;
    }
    const std::uint8_t number = *number_;
    number_.reset();
    if (type == pitch_bend) return MidiEvent{bend, channel, 0, byte};
    return MidiEvent{type == control_change ? cc : note, channel, number,
                     type == note_off ? std::uint8_t{0} : byte};
}

MidiBytes encode_midi(const MidiEvent& event) noexcept {
    const auto status = [&](std::uint8_t type) {
        return static_cast<std::uint8_t>(type | (event.channel - 1));
    };
    if (event.kind == MidiEvent::Kind::program) return {{status(program_change), event.number}, 2};
    if (event.kind == MidiEvent::Kind::bend) return {{status(pitch_bend), 0, event.value}, 3};
    const std::uint8_t type = event.kind == MidiEvent::Kind::cc ? control_change : note_on;
    return {{status(type), event.number, event.value}, 3};
}

}  // namespace ffdn
