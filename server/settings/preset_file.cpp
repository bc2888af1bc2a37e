#include "server/settings/preset_file.hpp"

#include <algorithm>

#include "core/parameters/values.hpp"
#include "server/settings/disk.hpp"
#include "server/settings/parameter_keys.hpp"
#include "server/settings/recording_key.hpp"

namespace ffdn {
namespace {

/// Each format only adds keys, so the same code reads them all.
constexpr int preset_format = 3;
/// They are left out at their defaults, so a preset that needs none still opens in release 1.1.
constexpr std::string_view keys_of_format_3[] = {"output_rotation"};

}  // namespace

Preset parse_preset(std::string_view bytes, const std::filesystem::path& file, const Warn& warn) {
    const YamlTree tree = parse_yaml(bytes, file.string(), largest_settings_file);
    const YamlNode document(tree);
    if (document.is_nothing()) document.fail("the file is empty");
    check_format(document, preset_format);
    const YamlFields fields(document,
                            with_parameters({"format", "description", "group", recording_key}));

    Preset preset{.name = file.stem().string(), .settings = with_preset({}, read_settings(fields))};
    const auto description = fields.find("description");
    if (description && !description->is_nothing()) preset.description = description->text();
    const auto group = fields.find("group");
    if (group && !group->is_nothing()) preset.group = group->text();
    for (const Parameter& parameter : parameters()) {
        const auto node = fields.find(parameter.name);
        if (node && parameter.scope == Scope::reverb && warn) {
            warn(node->origin() + ": loading a preset leaves " + node->key() + " alone");
        }
    }
    return preset;
}

Preset read_preset(const std::filesystem::path& file, const Warn& warn) {
    return parse_preset(read_file(file, largest_settings_file), file, warn);
}

std::string preset_text(const Preset& preset) {
    int format = 2;
    std::string text;
    if (!preset.description.empty()) {
        text += "description: " + yaml_quoted(preset.description) + "\n";
    }
    if (!preset.group.empty()) text += "group: " + yaml_quoted(preset.group) + "\n";
    for (const Parameter& parameter : parameters()) {
        if (parameter.scope != Scope::preset) continue;
        const Value value = get_value(parameter, preset.settings);
        if (std::ranges::count(keys_of_format_3, parameter.name) > 0) {
            if (value == get_value(parameter, Settings{})) continue;
            format = preset_format;
        }
        text += parameter_line(parameter, value);
    }
    return "format: " + std::to_string(format) + "\n" + text +
           recording_lines(preset.settings.recorded);
}

}  // namespace ffdn
