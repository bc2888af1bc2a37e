// A reverb's `limits` in the configuration. Not for the audio thread.
#pragma once

#include "core/parameters/limits.hpp"
#include "server/settings/yaml.hpp"

namespace ffdn {

/// Some sound keeps to all of them. Throws FileError.
Limits read_limits(const YamlNode& section, bool has_network, double sample_rate);

}  // namespace ffdn
