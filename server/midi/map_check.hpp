// Judges a MIDI map before it is used. For any thread but the audio thread.
#pragma once

#include <span>
#include <vector>

#include "server/control/reverb.hpp"
#include "server/settings/file_error.hpp"
#include "server/settings/midi_map.hpp"

namespace ffdn {

class PresetLibrary;
class SceneList;

/// Throws a FileError with the line of the first row that can never work. A missing preset or scene
/// is only a warning, as in a set list: deleting one must not stop the next start.
void check_midi_map(std::span<const MidiBinding> map, const std::vector<ReverbState>& reverbs,
                    const PresetLibrary& presets, const SceneList& scenes, const Warn& warn);

}  // namespace ffdn
