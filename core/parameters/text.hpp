// Parameter values as text, the same in every locale. For any thread but the audio thread.
#pragma once

#include <string>
#include <string_view>

#include "core/network/ambisonics.hpp"
#include "core/parameters/refusal.hpp"
#include "core/parameters/table.hpp"

namespace ffdn {

/// Reads "2.5", "1e-05", "40ms" or "1.2 kHz" as a number of `unit`. Throws a Refusal that calls
/// the number `name`. The result is finite.
double parse_number(std::string_view text, std::string_view name, std::string_view unit = {});

/// Reads a number, a choice's name, alias or index, a switch's word, or ten numbers. Throws a
/// Refusal. Whether a number is in range is for `set_value` to say.
Value parse_value(const Parameter& parameter, std::string_view text);

/// In any letter case. Throws a Refusal.
OutputLayout parse_output_layout(std::string_view text);

/// The shortest text that reads back as exactly this number.
std::string format_number(double number);

/// What `parse_value` reads back exactly: "2.4", "velvet", "1", or ten numbers between spaces.
std::string format_value(const Parameter& parameter, const Value& value);

/// Rounded for a label: "2.4 s", "12 kHz", "on".
std::string display_value(const Parameter& parameter, const Value& value);

/// The nearest number that has this many significant decimal digits.
double rounded(double number, int digits);

}  // namespace ffdn
