// The one table of a reverb's parameters. Validation, help, files, OSCQuery and the layouts all
// read it. For any thread but the audio thread.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <variant>
#include <vector>

#include "core/parameters/settings.hpp"

namespace ffdn {

enum class Kind : std::uint8_t { real, integer, power_of_two, choice, toggle, bands };
enum class Taper : std::uint8_t { linear, logarithmic };

/// Where a parameter's value is kept.
enum class Scope : std::uint8_t {
    preset,  ///< In presets and in the state.
    reverb,  ///< In the state; loading a preset leaves it alone.
    view,    ///< Nowhere: it is worked out from the others.
};

struct Choice {
    std::string_view name;
    std::string_view alias{};
};

/// A choice is its index, and a toggle is 0 or 1.
using Value = std::variant<double, DecayBands>;

/// Where in Settings a parameter lives. A view lives nowhere.
using Field = std::variant<std::monostate, double Settings::*, int Settings::*, bool Settings::*,
                           MatrixType Settings::*, Unitary Settings::*, DecayBands Settings::*>;

struct Parameter {
    std::string_view name;
    std::string_view label;
    std::string_view group;
    Field field{};
    Kind kind = Kind::real;
    double minimum = 0;
    double maximum = 1;
    /// `s`, `ms`, `Hz`, `m`, `dB` or nothing.
    std::string_view unit{};
    std::span<const Choice> choices{};
    /// One bit for each MatrixType under which it changes the sound.
    unsigned types = ~0U;
    Scope scope = Scope::preset;
    std::string_view help;

    [[nodiscard]] bool applies_to(MatrixType type) const {
        return (types >> static_cast<unsigned>(type) & 1U) != 0;
    }
    [[nodiscard]] Taper taper() const { return minimum > 0 ? Taper::logarithmic : Taper::linear; }
    [[nodiscard]] bool is_stored() const { return scope != Scope::view; }
};

/// In the order in which to show them. The rows of one group are neighbours.
std::span<const Parameter> parameters();
std::vector<std::string_view> parameter_names();

/// Ignores letter case. Null if there is none.
const Parameter* find_parameter(std::string_view name);

/// The same, but throws a Refusal that suggests the nearest name.
const Parameter& parameter_named(std::string_view name);

std::string_view name_of(MatrixType type);

}  // namespace ffdn
