// Writes a show file. The recordings come last, so that the rest can be read in an editor.
#include "core/parameters/values.hpp"
#include "server/control/names.hpp"
#include "server/settings/parameter_keys.hpp"
#include "server/settings/recording_key.hpp"
#include "server/settings/scene_keys.hpp"
#include "server/settings/show_file.hpp"

namespace ffdn {
namespace {

std::string list_key(const std::string& key, bool is_empty) {
    return key + (is_empty ? ": []\n" : ":\n");
}

std::string parts_text(SceneReverbs parts, const std::string& indent,
                       const NameRecording& name_recording) {
    // A state file that was edited by hand may have any text there, which the reader would refuse.
    for (SceneReverb& part : parts) {
        if (check_name(part.preset, "preset")) part.preset.clear();
    }
    return scene_reverb_lines(parts, indent, name_recording);
}

std::string present_state_text(const State& state, const NameRecording& name_recording) {
    SceneReverbs parts;
    std::string midi;
    for (const auto& [name, reverb] : state) {
        parts.push_back({name, reverb.sound.settings, reverb.sound.preset,
                         reverb.setlist_place.value_or(0), reverb.mute_is_chosen,
                         reverb.is_muted_by_panic});
        parts.back().settings.freeze = false;
        if (!reverb.midi.empty()) midi += "  " + yaml_quoted(name) + ":\n";
        for (const MidiBinding& row : reverb.midi) midi += "    - " + midi_row_text(row) + "\n";
    }
    return parts_text(std::move(parts), "", name_recording) +
           (midi.empty() ? "" : "midi:\n" + midi);
}

std::string scene_text(const Scene& scene, const NameRecording& name_recording) {
    return "  - name: " + yaml_quoted(scene.name) +
           "\n    seconds: " + yaml_number(scene.fade_seconds) + "\n" +
           (scene.content->problem().empty() ? "" : "    # The daemon's copy was damaged.\n") +
           parts_text(scene.content->reverbs(), "    ", name_recording);
}

std::string preset_entry(const Preset& preset, const NameRecording& name_recording) {
    static const Settings defaults;
    std::string text = "  - name: " + yaml_quoted(preset.name) + "\n";
    if (!preset.description.empty())
        text += "    description: " + yaml_quoted(preset.description) + "\n";
    if (!preset.group.empty()) text += "    group: " + yaml_quoted(preset.group) + "\n";
    for (const Parameter& parameter : parameters()) {
        if (parameter.scope != Scope::preset) continue;
        const Value value = get_value(parameter, preset.settings);
        if (value != get_value(parameter, defaults))
            text += "    " + parameter_line(parameter, value);
    }
    if (!preset.settings.recorded.is_empty())
        text += "    recording: " + yaml_quoted(name_recording(preset.settings.recorded)) + "\n";
    return text;
}

}  // namespace

std::string show_text(const Show& show) {
    std::vector<RecordedReflections> recordings;
    const NameRecording name_recording = once_each([&](const RecordedReflections& recording) {
        recordings.push_back(recording);
        return std::to_string(recordings.size());
    });

    std::string text = "kind: show\nformat: " + std::to_string(show_format) + "\n";
    text += present_state_text(show.reverbs, name_recording);
    text += scene_position_lines(show.scenes) + list_key("scenes", show.scenes.size() == 0);
    for (const Scene& scene : show.scenes.scenes()) text += scene_text(scene, name_recording);
    text += list_key("presets", show.presets.empty());
    for (const Preset& preset : show.presets) text += preset_entry(preset, name_recording);
    text += list_key("recordings", recordings.empty());
    for (const RecordedReflections& recording : recordings) {
        text += "  - name: " + yaml_quoted(name_recording(recording)) + "\n" +
                recording_lines(recording, "    ");
    }
    text += "end: true\n";
    return text;
}

}  // namespace ffdn
