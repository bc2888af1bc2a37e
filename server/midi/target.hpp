// What a row of the map moves, and whether the row suits it. For any thread but the audio thread.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>

#include "protocol/message.hpp"
#include "server/control/address_tree.hpp"
#include "server/settings/midi_map.hpp"

namespace ffdn {

class Controller;

/// It holds no node, so it outlives the tree that it was found in.
struct MidiTarget {
    enum class Kind : std::uint8_t { parameter, preset, command };

    Kind kind = Kind::command;
    std::string address{};
    /// Absent for a button, which sends the row's `value` with each press.
    std::optional<MidiMode> mode{};
    std::size_t reverb = 0;
    const Parameter* parameter = nullptr;
    std::size_t band = 0;
    /// The parameter's values at the control's two ends.
    double bottom = 0;
    double top = 0;
    /// The parameter's value that a button sends.
    double pressed = 0;
    /// Where an encoder's steps go, if not along the taper.
    std::string step_address{};

    /// Of the parameter.
    [[nodiscard]] double value(const Controller& controller) const;

    /// Where a fader stands, from 0 to 1, for the parameter or among the presets.
    [[nodiscard]] double position(const Controller& controller) const;
    [[nodiscard]] double value_at(double position) const;
    [[nodiscard]] Message message_at(double position, const Controller& controller) const;
};

/// Throws a Refusal that says what is wrong with the row.
MidiTarget find_midi_target(const MidiBinding& binding, const AddressTree& tree);

}  // namespace ffdn
