// The `midi` section of the configuration, and the learnt rows that the state keeps in the same
// form. Plain data and its reader, for any thread but the audio thread.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

namespace ffdn {

class YamlNode;

inline constexpr std::size_t most_midi_bindings = 512;
/// Controllers 0 to 31 have their low seven bits in 32 to 63.
inline constexpr int midi_pair_offset = 32;

/// A fader, knob, key or program.
struct MidiControl {
    enum class Kind : std::uint8_t { cc, cc14, note, program };

    Kind kind = Kind::cc;
    int number = 0;
    /// 1 to 16, or 0 for any.
    int channel = 0;

    bool operator==(const MidiControl&) const = default;
};

enum class MidiMode : std::uint8_t { absolute, pickup, relative, toggle, hold, latching, press };

/// How an endless encoder spells its steps.
enum class MidiEncoding : std::uint8_t { twos_complement, offset, sign_down, sign_up };

/// What a program change chooses from, if it has no row.
enum class MidiPrograms : std::uint8_t { presets, scenes };

// Each in the order of its enum.
inline constexpr auto midi_programs_names = std::to_array<std::string_view>({"presets", "scenes"});
inline constexpr auto midi_mode_names = std::to_array<std::string_view>(
    {"absolute", "pickup", "relative", "toggle", "hold", "latching", "press"});
inline constexpr auto midi_encoding_names =
    std::to_array<std::string_view>({"twos_complement", "offset", "sign_down", "sign_up"});

/// One row of the map, as it is written.
struct MidiBinding {
    MidiControl control{};
    std::string to{};
    /// If absent, it follows from the control and the address.
    std::optional<MidiMode> mode{};
    MidiEncoding encoding = MidiEncoding::twos_complement;
    /// The values at the control's bottom and top, perhaps with a unit.
    std::optional<std::array<std::string, 2>> range{};
    /// The arguments that a press sends.
    std::vector<std::string> value{};
    /// `FILE:LINE`, for faults that show only once the addresses and presets are known.
    std::string origin{};

    /// A row is the same wherever it was read from, as from the state and then from a show file.
    bool operator==(const MidiBinding& other) const {
        return std::tie(control, to, mode, encoding, range, value) ==
               std::tie(other.control, other.to, other.mode, other.encoding, other.range,
                        other.value);
    }
};

struct MidiConfiguration {
    /// `auto`, `jack`, `alsa` or `off`.
    std::string api = "auto";
    /// Parts of port names.
    std::vector<std::string> connect{};
    /// 1 to 16, or 0 for any. The rows that name none have it already.
    int channel = 0;
    /// Whether motor faders and LEDs are sent the values.
    bool feedback = true;
    MidiPrograms programs = MidiPrograms::presets;
    std::vector<MidiBinding> map{};
};

// These throw FileError. Whether a row suits its address is for `check_midi_map` to say.
MidiConfiguration read_midi_section(const YamlNode& section);
std::vector<MidiBinding> read_midi_map(const YamlNode& list, int default_channel = 0);

/// "cc 7 on channel 2".
std::string describe(const MidiControl& control);

/// A row as `read_midi_map` reads it: `{cc: 7, channel: 2, to: "/drums/gain"}`.
std::string midi_row_text(const MidiBinding& binding);

}  // namespace ffdn
