// The one table of a reverb's parameters. Validation, help, files, OSCQuery and the layouts all
// read it. For any thread but the audio thread.
#pragma once

#include <bitset>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <variant>
#include <vector>

#include "core/parameters/settings.hpp"

namespace ffdn {

struct MatrixTypeRow;

enum class Kind : std::uint8_t { real, integer, power_of_two, choice, toggle, bands };
enum class Taper : std::uint8_t { linear, logarithmic };

/// Where a parameter's value is kept.
enum class Scope : std::uint8_t {
    preset,  ///< In presets and in the state.
    reverb,  ///< In the state; loading a preset leaves it alone.
    view,    ///< Nowhere: it is worked out from the others.
};

/// Whether the saved state keeps a value for the next start.
enum class Saved : std::uint8_t {
    always,
    /// Only once someone has set it. Until then, each start decides afresh.
    once_chosen,
    never,
};

/// What a reverb must have before a parameter's last choice can play.
enum class Needs : std::uint8_t { nothing, network_file, recording };

/// Another parameter at a certain value. A choice is given by its index.
struct Condition {
    std::string_view parameter;
    double value;
};

/// What the planner has to build for a new value, from the least work to the most.
enum class Change : std::uint8_t {
    /// Nothing. It goes straight to the audio thread, so it never waits for a design.
    gains,
    /// The numbers that the ducker and the gate go by.
    dynamics,
    /// The levels of the reflections and of the tail, and how fast the outputs turn.
    balance,
    /// The stages that follow them.
    wet_chain,
    /// The taps of the early reflections.
    reflections,
    /// The taps in front of the loop.
    predelay,
    /// New coefficients on the same delays, which only change how the outputs hear the loop.
    output_tuning,
    /// New coefficients on the same delays, which change what goes round the loop.
    tuning,
    /// New delays or another matrix. The tail is carried over where it can be.
    structure,
};

struct Choice {
    std::string_view name;
    std::string_view alias{};
    std::string_view help{};
};

/// A choice is its index, and a toggle is 0 or 1.
using Value = std::variant<double, Bands>;

/// Where in Settings a parameter lives. A view lives nowhere.
using Field = std::variant<std::monostate, double Settings::*, int Settings::*, bool Settings::*,
                           MatrixType Settings::*, Unitary Settings::*, EarlyType Settings::*,
                           Bands Settings::*>;

struct Parameter {
    std::string_view name;
    std::string_view label;
    std::string_view group;
    Field field{};
    /// For a view: the parameter that setting it moves.
    std::string_view view_of{};
    Change change;
    Kind kind = Kind::real;
    double minimum = 0;
    double maximum = 1;
    /// `s`, `ms`, `Hz`, `m`, `dB` or nothing.
    std::string_view unit{};
    /// The end of the range that turns it off, if one does.
    std::optional<double> off_at{};
    /// Off sounds like more than the maximum, as a gate that is off never closes.
    bool is_off_beyond_maximum = false;
    std::span<const Choice> choices{};
    Needs last_choice_needs = Needs::nothing;
    /// Whether it changes the sound under a matrix type. Null if it does under all.
    bool (*is_used_by)(const MatrixTypeRow&) = nullptr;
    /// It changes nothing while any of these holds, so the page dims it.
    std::span<const Condition> unused_while{};
    Scope scope = Scope::preset;
    Saved saved = Saved::always;
    /// `help` lists these first.
    bool is_everyday = false;
    /// What one will hear.
    std::string_view help;
    /// What other reverbs call it, between spaces, so that `help` finds it by those words.
    std::string_view also_called{};

    [[nodiscard]] bool applies_to(MatrixType type) const;
    [[nodiscard]] bool is_also_called(std::string_view word) const;
    [[nodiscard]] Taper taper() const { return minimum > 0 ? Taper::logarithmic : Taper::linear; }
    [[nodiscard]] bool is_stored() const { return scope != Scope::view; }
    /// If so, it can't glide: a delay that moves shifts the pitch of the sound that is in it.
    [[nodiscard]] bool moves_a_delay() const {
        return change == Change::structure || change == Change::predelay ||
               change == Change::reflections;
    }
    /// Its place in the table.
    [[nodiscard]] std::size_t index() const;
    /// Itself or, for a view, the parameter that holds its value.
    [[nodiscard]] const Parameter& as_stored() const;
    [[nodiscard]] Needs needs(double value) const {
        return value == maximum ? last_choice_needs : Needs::nothing;
    }
};

/// Some parameters, each by its `index`.
using ParameterSet = std::bitset<128>;

/// In the order in which to show them. The rows of one group are neighbours.
std::span<const Parameter> parameters();
std::vector<std::string_view> parameter_names();

/// Ignores letter case. Null if there is none.
const Parameter* find_parameter(std::string_view name);

/// The same, but throws a Refusal that suggests the nearest name.
const Parameter& parameter_named(std::string_view name);

std::string_view name_of(MatrixType type);

}  // namespace ffdn
