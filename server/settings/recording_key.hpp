// A sound's recorded reflections as a YAML key, alike in presets and the state: a list of channels,
// each of them 16-bit little-endian samples in Base64. Not for the audio thread.
#pragma once

#include <string>
#include <string_view>

#include "core/parameters/recorded_reflections.hpp"
#include "server/settings/yaml.hpp"

namespace ffdn {

inline constexpr std::string_view recording_key = "recorded_reflections";

/// Throws FileError.
RecordedReflections read_recording(const YamlNode& list);

/// The key and its list, with `indent` before each line. Nothing if there is no recording.
std::string recording_lines(const RecordedReflections& recording, const std::string& indent = {});

}  // namespace ffdn
