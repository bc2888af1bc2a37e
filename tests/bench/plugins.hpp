// Other people's stereo effects at 48 kHz, loaded from the plug-ins that Debian packages.
#pragma once

#include <map>
#include <string>

#include "tests/bench/process.hpp"

namespace ffdn::bench {

inline constexpr int plugin_rate = 48000;
/// The most frames that one call may take.
inline constexpr int longest_plugin_block = 256;

/// By a LADSPA port's name, or an LV2 port's symbol.
using Controls = std::map<std::string, float>;

// These throw std::runtime_error if the plug-in isn't installed, or lacks one of the controls.

/// Controls that aren't given are 0.
Process ladspa_plugin(const std::string& file, const std::string& label, const Controls& controls);
/// Controls that aren't given keep their defaults.
Process lv2_plugin(const std::string& uri, const Controls& controls);

}  // namespace ffdn::bench
