// What a row of the map moves, and whether the row suits it. For any thread but the audio thread.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "protocol/message.hpp"
#include "server/control/address_tree.hpp"
#include "server/settings/midi_map.hpp"

namespace ffdn {

class Controller;

/// It holds no node, so it outlives the tree that it was found in.
struct MidiTarget {
    enum class Kind : std::uint8_t { parameter, preset, scene, command };

    Kind kind = Kind::command;
    std::string address{};
    /// Absent for a button, which sends the row's `value` with each press.
    std::optional<MidiMode> mode{};
    /// Whether every message is a press. `mode` is then `toggle`, or absent.
    bool is_latching = false;
    std::size_t reverb = 0;
    const Parameter* parameter = nullptr;
    std::size_t band = 0;
    /// The parameter's values at the control's two ends, if it had no limit.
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
    /// These three are for a parameter. The ends are `bottom` and `top`, within its limit.
    [[nodiscard]] std::pair<double, double> ends(const Controller& controller) const;
    [[nodiscard]] double value_at(double position, const Controller& controller) const;
    [[nodiscard]] Message message_at(double position, const Controller& controller) const;
};

/// However each is spelt.
bool is_same_address(std::string_view one, std::string_view other, const AddressTree& tree);

/// The set list, or without one all presets.
std::vector<std::string> presets_in_order(const Controller& controller, std::size_t reverb);

/// Loads one of those, counted from 0. A set list then goes on from there.
void load_preset_at(Controller& controller, std::size_t reverb, std::size_t index,
                    const std::function<void(const Reply&)>& done);

/// Throws a Refusal that says what is wrong with the row.
MidiTarget find_midi_target(const MidiBinding& binding, const AddressTree& tree);

}  // namespace ffdn
