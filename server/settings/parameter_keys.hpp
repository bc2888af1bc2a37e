// Parameters as YAML keys, alike in the configuration, presets and the state. Not for the audio
// thread.
#pragma once

#include <initializer_list>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "core/parameters/table.hpp"
#include "server/settings/yaml.hpp"

namespace ffdn {

/// Throws a Refusal if the value is wrong for every sound. How far `density` reaches depends on
/// other parameters, and whether there are recorded reflections may depend on a preset.
void check_range(const Parameter& parameter, const Value& value);

/// These keys and every parameter's name.
std::vector<std::string_view> with_parameters(std::initializer_list<std::string_view> keys);

/// The parameters among the fields, each within its range, as the text protocol prints them.
/// Throws FileError.
std::map<std::string, std::string> read_parameters(const YamlFields& fields);

/// The same on top of the defaults, with the recorded reflections if the fields have any.
Settings read_settings(const YamlFields& fields);
/// The same, for a file that keeps its recordings apart.
Settings read_settings(const YamlFields& fields, RecordedReflections recorded);

/// `name: value` and a line end.
std::string parameter_line(const Parameter& parameter, const Value& value);

}  // namespace ffdn
