// A scene's reverbs as YAML keys. A recording is only named there, so that it is stored once
// however many scenes play it. Not for the audio thread.
#pragma once

#include <functional>
#include <string>

#include "server/control/scene_list.hpp"
#include "server/settings/yaml.hpp"

namespace ffdn {

using NameRecording = std::function<std::string(const RecordedReflections&)>;
/// Asks `name_recording` only once for recordings with the same samples.
NameRecording once_each(NameRecording name_recording);
/// Takes the value of a `recording` key. Throws FileError if there is no such recording.
using FindRecording = std::function<RecordedReflections(const YamlNode&)>;

/// The key `reverbs` and its map, with `indent` before each line. A parameter at its default is
/// left out.
std::string scene_reverb_lines(const SceneReverbs& reverbs, const std::string& indent,
                               const NameRecording& name_recording);

// These throw FileError.
SceneReverbs read_scene_reverbs(const YamlNode& map, const FindRecording& find_recording);

/// Puts a scene at the end of the list, with the `name` and `seconds` of these fields.
void append_scene(SceneList& list, const YamlFields& fields,
                  std::shared_ptr<const SceneContent> content);

/// The keys `scene`, for the current one, or else `scenes_passed`.
std::string scene_position_lines(const SceneList& list);
void read_scene_position(const YamlFields& fields, SceneList& list);

}  // namespace ffdn
