// Reads a show file. What it accepts is stored in smaller files, so it refuses all that those could
// not hold.
#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "core/parameters/utf8.hpp"
#include "core/parameters/values.hpp"
#include "core/parameters/words.hpp"
#include "server/settings/parameter_keys.hpp"
#include "server/settings/presets.hpp"
#include "server/settings/recording_key.hpp"
#include "server/settings/scene_keys.hpp"
#include "server/settings/show_file.hpp"

namespace ffdn {
namespace {

/// Most of a big show is recordings, so it has far fewer values than other files of its size.
constexpr YamlBounds show_bounds{.most_bytes = largest_show_file,
                                 .most_values = 7'000'000,
                                 .most_held_back = 250'000,
                                 .longest_stretch = 2 * mebibyte};
constexpr std::size_t most_recordings = most_user_presets + (most_scenes + 1) * most_reverbs;
/// With these, all the rows of all reverbs still fit in the state file.
constexpr std::size_t longest_midi_row = 1500;
constexpr std::size_t surely_short_text = 1000;

constexpr const char* cut_short = "this show is cut short: it lacks its last line, 'end: true'";

using Recordings = std::map<std::string, RecordedReflections>;

/// Whatever the encoding, since all of the word is ASCII.
bool mentions(std::string_view bytes, std::string_view word) {
    std::string text = lower_case(bytes);
    std::erase(text, '\0');
    return text.find(word) != std::string::npos;
}

/// A cut may fall inside a key, a quote or a list, which would be told as a fault of the YAML.
YamlTree parse_tree(std::string_view bytes, const std::string& file) {
    constexpr std::size_t glance = 1024;
    try {
        YamlTree tree = parse_yaml(bytes, file, show_bounds);
        if (const YamlNode document(tree); document.is_map()) check_format(document, show_format);
        return tree;
    } catch (const NewerFormatError&) {
        throw;
    } catch (const FileError& error) {
        const std::string_view tail = bytes.substr(bytes.size() - std::min(bytes.size(), glance));
        if (bytes.size() > largest_show_file || !mentions(bytes.substr(0, glance), "kind: show") ||
            mentions(tail, "end: true")) {
            throw;
        }
        throw FileError(file, std::string(cut_short) + " (" + error.what() + ")");
    }
}

void check_is_whole_show(const YamlNode& document, const std::string& file) {
    if (!document.is_map()) throw FileError(file, "this is not a show file, or it is cut short");
    std::map<std::string, YamlNode> keys;
    for (const YamlNode& member : document.members()) keys.emplace(fold_case(member.key()), member);
    if (!keys.contains("kind")) {
        const auto has = [&](std::string_view key) { return keys.contains(std::string(key)); };
        if (std::ranges::any_of(with_parameters({"description"}), has))
            throw FileError(file, "this is a preset, not a show; add it to the presets instead");
        if (has("scenes")) throw FileError(file, "a show file starts with 'kind: show'");
        if (has("reverbs"))
            throw FileError(file, "this is a state file or a configuration, not a show");
        throw FileError(file, "this is not a show file, or it is cut short");
    }
    const auto says = [&](const std::string& key, std::string_view word) {
        const auto node = keys.find(key);
        return node != keys.end() && !node->second.is_nothing() &&
               equal_ignoring_case(node->second.text(), word);
    };
    if (!says("end", "true")) throw FileError(file, cut_short);
    if (!says("kind", "show")) keys.at("kind").fail("a show file has 'kind: show' here");
}

std::vector<YamlNode> items_of(const YamlFields& fields, std::string_view key, std::size_t most) {
    const YamlNode list = fields.require(key);
    if (list.is_list() && list.size() > most)
        list.fail_at_key("a show has at most " + std::to_string(most) + " " + std::string(key));
    return list.items();
}

std::string text_or_nothing(const YamlFields& fields, std::string_view key) {
    const auto node = fields.find(key);
    return node && !node->is_nothing() ? node->text() : "";
}

Recordings read_recordings(const YamlFields& fields) {
    Recordings recordings;
    for (const YamlNode& item : items_of(fields, "recordings", most_recordings)) {
        const YamlFields entry(item, {"name", recording_key});
        const YamlNode name = entry.require("name");
        if (!recordings.emplace(name.text(), read_recording(entry.require(recording_key))).second)
            name.fail("an earlier recording has this name too");
    }
    return recordings;
}

Preset read_one_preset(const YamlNode& item, const FindRecording& find_recording) {
    static const auto keys = with_parameters({"name", "description", "group", "recording"});
    const YamlFields fields(item, keys);
    const YamlNode name = fields.require("name");
    const auto recording = fields.find("recording");
    const Preset preset{
        .name = user_preset_name(name.text()),
        .settings = with_preset({}, read_settings(fields, recording ? find_recording(*recording)
                                                                    : RecordedReflections())),
        .description = text_or_nothing(fields, "description"),
        .group = text_or_nothing(fields, "group")};
    if (const auto refusal = check_name(preset.name, "preset")) name.fail(refusal->what());
    try {
        if (preset.description.size() + preset.group.size() > surely_short_text)
            parse_preset(preset_text(preset), "preset");
    } catch (const FileError&) {
        name.fail("its description or its group is too long for a preset's file");
    }
    return preset;
}

std::vector<Preset> read_presets(const YamlFields& fields, const FindRecording& find_recording) {
    std::vector<Preset> presets;
    std::set<std::string> names;
    for (const YamlNode& item : items_of(fields, "presets", most_user_presets)) {
        const Preset& preset = presets.emplace_back(read_one_preset(item, find_recording));
        if (!names.insert(fold_case(preset.name)).second) {
            item.fail("an earlier preset is named " + in_quotes(preset.name) +
                      " too, in some letter case; rename one of them");
        }
    }
    return presets;
}

SceneReverbs read_parts(const YamlNode& map, const FindRecording& find_recording) {
    SceneReverbs parts = read_scene_reverbs(map, find_recording);
    for (const SceneReverb& part : parts) {
        const auto refusal = check_name(part.preset, "preset");
        if (refusal && !part.preset.empty()) map.fail_at_key(part.name + ": " + refusal->what());
    }
    return parts;
}

State read_present_state(const YamlFields& fields, const FindRecording& find_recording) {
    State state;
    for (SceneReverb& part : read_parts(fields.require("reverbs"), find_recording)) {
        part.settings.freeze = false;
        state.emplace(part.name, SavedReverb{.sound = {part.settings, part.preset},
                                             .mute_is_chosen = part.mute_is_chosen,
                                             .setlist_place = part.setlist_place,
                                             .is_muted_by_panic = part.is_muted_by_panic});
    }
    if (const auto map = fields.find("midi")) {
        for (const YamlNode& rows : map->members()) {
            const auto found = state.find(fold_case(rows.key()));
            if (found == state.end())
                rows.fail("the show's reverbs have none named " + in_quotes(rows.key()));
            SavedReverb& reverb = found->second;
            reverb.midi = read_midi_map(rows);
            for (const MidiBinding& row : reverb.midi) {
                if (midi_row_text(row).size() > longest_midi_row)
                    throw FileError(row.origin, "this row is too long for a MIDI control");
            }
        }
    }
    return state;
}

}  // namespace

Show parse_show(std::string_view bytes, const std::string& file) {
    const YamlTree tree = parse_tree(bytes, file);
    const YamlNode document(tree);
    check_is_whole_show(document, file);
    const YamlFields fields(document, {"kind", "format", "reverbs", "midi", "scene",
                                       "scenes_passed", "scenes", "presets", "recordings", "end"});

    const Recordings recordings = read_recordings(fields);
    const FindRecording find_recording = [&](const YamlNode& name) {
        const auto found = recordings.find(name.text());
        if (found == recordings.end())
            name.fail("the show has no recording " + in_quotes(name.text()));
        return found->second;
    };
    Show show{.presets = read_presets(fields, find_recording),
              .reverbs = read_present_state(fields, find_recording)};
    for (const YamlNode& item : items_of(fields, "scenes", most_scenes)) {
        const YamlFields scene(item, {"name", "seconds", "reverbs"});
        append_scene(show.scenes, scene,
                     std::make_shared<const SceneContent>(
                         read_parts(scene.require("reverbs"), find_recording)));
    }
    read_scene_position(fields, show.scenes);
    return show;
}

Show read_show(const std::filesystem::path& file) {
    return parse_show(read_file(file, largest_show_file), file.string());
}

}  // namespace ffdn
