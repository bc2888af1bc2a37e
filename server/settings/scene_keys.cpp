#include "server/settings/scene_keys.hpp"

#include <limits>
#include <map>
#include <utility>

#include "core/parameters/text.hpp"
#include "core/parameters/utf8.hpp"
#include "core/parameters/values.hpp"
#include "server/settings/parameter_keys.hpp"

namespace ffdn {
namespace {

std::string part_lines(const SceneReverb& part, const std::string& indent,
                       const NameRecording& name_recording) {
    static const Settings defaults;
    std::string text = indent + "preset: " + yaml_quoted(part.preset) + "\n";
    if (part.setlist_place > 0)
        text += indent + "setlist_place: " + std::to_string(part.setlist_place) + "\n";
    if (part.is_muted_by_panic) text += indent + "muted_by_panic: true\n";
    for (const Parameter& parameter : parameters()) {
        if (!parameter.is_stored()) continue;
        const Value value = get_value(parameter, part.settings);
        const bool is_needed = parameter.saved == Saved::once_chosen
                                   ? part.mute_is_chosen
                                   : value != get_value(parameter, defaults);
        if (is_needed) text += indent + parameter_line(parameter, value);
    }
    if (!part.settings.recorded.is_empty())
        text += indent + "recording: " + yaml_quoted(name_recording(part.settings.recorded)) + "\n";
    return text;
}

SceneReverb read_part(const YamlNode& node, const FindRecording& find_recording) {
    static const auto keys =
        with_parameters({"preset", "setlist_place", "muted_by_panic", "recording"});
    const YamlFields fields(node, keys);
    SceneReverb part{.name = fold_case(node.key()), .preset = "hall"};
    try {
        check_reverb_name(part.name);
    } catch (const Refusal& refusal) {
        node.fail_at_key(refusal.what());
    }
    const auto recording = fields.find("recording");
    part.settings =
        read_settings(fields, recording ? find_recording(*recording) : RecordedReflections());
    part.mute_is_chosen = fields.find("mute").has_value();
    if (const auto muted = fields.find("muted_by_panic"))
        part.is_muted_by_panic = muted->boolean() && part.settings.mute;
    if (const auto preset = fields.find("preset")) part.preset = preset->text();
    if (const auto place = fields.find("setlist_place"))
        part.setlist_place = place->integer(0, std::numeric_limits<int>::max());
    return part;
}

struct BySamples {
    bool operator()(const RecordedReflections& one, const RecordedReflections& other) const {
        return &one.channels() != &other.channels() && one.channels() < other.channels();
    }
};

}  // namespace

NameRecording once_each(NameRecording name_recording) {
    const auto names = std::make_shared<std::map<RecordedReflections, std::string, BySamples>>();
    return [names, ask = std::move(name_recording)](const RecordedReflections& recording) {
        auto known = names->find(recording);
        if (known == names->end()) known = names->emplace(recording, ask(recording)).first;
        return known->second;
    };
}

std::string scene_reverb_lines(const SceneReverbs& reverbs, const std::string& indent,
                               const NameRecording& name_recording) {
    std::string text = indent + (reverbs.empty() ? "reverbs: {}\n" : "reverbs:\n");
    for (const SceneReverb& part : reverbs) {
        text += indent + "  " + yaml_quoted(part.name) + ":\n" +
                part_lines(part, indent + "    ", name_recording);
    }
    return text;
}

SceneReverbs read_scene_reverbs(const YamlNode& map, const FindRecording& find_recording) {
    const std::vector<YamlNode> members = map.members();
    if (members.size() > most_reverbs)
        map.fail_at_key("a scene has at most " + std::to_string(most_reverbs) + " reverbs");
    SceneReverbs reverbs;
    reverbs.reserve(members.size());
    for (const YamlNode& member : members) reverbs.push_back(read_part(member, find_recording));
    return reverbs;
}

void append_scene(SceneList& list, const YamlFields& fields,
                  std::shared_ptr<const SceneContent> content) {
    const YamlNode name = fields.require("name");
    Scene scene{name.text(), 0, std::move(content)};
    if (const auto seconds = fields.find("seconds")) {
        scene.fade_seconds = seconds->number() + 0.0;
        if (scene.fade_seconds < 0 || scene.fade_seconds > longest_fade_seconds)
            seconds->fail("a fade's time is 0 to " + format_number(longest_fade_seconds) + " s");
    }
    if (list.find(scene.name) > 0) name.fail("an earlier scene has this name too");
    try {
        list.insert(list.size() + 1, std::move(scene));
    } catch (const Refusal& refusal) {
        name.fail(refusal.what());
    }
}

std::string scene_position_lines(const SceneList& list) {
    const SceneList::Bookmark bookmark = list.bookmark();
    if (!bookmark.name.empty()) return "scene: " + yaml_quoted(bookmark.name) + "\n";
    return bookmark.passed > 0 ? "scenes_passed: " + std::to_string(bookmark.passed) + "\n" : "";
}

void read_scene_position(const YamlFields& fields, SceneList& list) {
    SceneList::Bookmark bookmark;
    if (const auto name = fields.find("scene")) bookmark.name = name->text();
    if (const auto passed = fields.find("scenes_passed"))
        bookmark.passed = passed->integer(0, most_scenes);
    list.go_to(list.position_of(bookmark));
}

}  // namespace ffdn
