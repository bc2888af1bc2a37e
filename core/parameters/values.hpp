// Reads and writes Settings through the parameter table. Only `density` depends on the sample
// rate. For any thread but the audio thread.
#pragma once

#include <string>
#include <string_view>

#include "core/parameters/refusal.hpp"
#include "core/parameters/table.hpp"

namespace ffdn {

inline constexpr double default_sample_rate = 48000;

Value get_value(const Parameter& parameter, const Settings& settings,
                double sample_rate = default_sample_rate);

/// Throws a Refusal, and changes nothing, unless the parameter can take exactly this value.
void set_value(const Parameter& parameter, Settings& settings, const Value& value,
               double sample_rate = default_sample_rate);

/// The nearest value that `set_value` takes. Throws a Refusal for NaN and infinity.
Value nearest_value(const Parameter& parameter, const Settings& settings, const Value& value,
                    double sample_rate = default_sample_rate);

/// Sets a parameter from a user's words, such as "predelay" and "40 ms". Throws a Refusal.
void assign(Settings& settings, std::string_view name, std::string_view text,
            double sample_rate = default_sample_rate);

/// What loading `preset` makes of `current`.
Settings with_preset(const Settings& current, const Settings& preset);

/// The position of a fader, from 0 to 1 along the taper. A choice keeps its index. Not for bands.
double to_norm(const Parameter& parameter, double value);
double from_norm(const Parameter& parameter, double norm);

/// "0.1 to 100 s", "2, 4, 8, 16 or 32", "on or off".
std::string describe_range(const Parameter& parameter);

}  // namespace ffdn
