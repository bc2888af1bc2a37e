// ffdn presets: the factory presets and the user's, by group.
#include <algorithm>
#include <iostream>
#include <map>

#include "cli/command.hpp"
#include "cli/sound_options.hpp"
#include "core/parameters/words.hpp"

namespace ffdn {
namespace {

void list_presets() {
    // The user's groups come after the factory's.
    std::map<std::pair<bool, std::string>, std::vector<Preset>> groups;
    std::size_t width = 0;
    for (const std::string& name : offline_presets().names()) {
        const Preset preset = offline_presets().named(name);
        groups[{!preset.is_factory, preset.group}].push_back(preset);
        width = std::max(width, name.size());
    }

    for (const auto& [key, presets] : groups) {
        const auto& [is_users, group] = key;
        std::cout << (!is_users       ? group
                      : group.empty() ? "Yours"
                                      : "Yours: " + printable(group))
                  << '\n';
        for (const Preset& preset : presets) {
            std::cout << "  " << printable(preset.name);
            if (!preset.description.empty()) {
                std::cout << std::string(width + 2 - preset.name.size(), ' ')
                          << printable(preset.description);
            }
            std::cout << '\n';
        }
    }
}

}  // namespace

Command presets_command() {
    return {.name = "presets",
            .summary = "List the presets, with their groups and descriptions",
            .options = {},
            .examples = {"ffdn presets"},
            .run = list_presets};
}

}  // namespace ffdn
