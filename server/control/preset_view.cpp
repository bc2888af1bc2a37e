#include "server/control/preset_view.hpp"

#include "core/parameters/words.hpp"

namespace ffdn {

std::optional<NamedSettings> PresetView::find(std::string_view name) const {
    std::optional<NamedSettings> found = host.find_preset(name);
    for (const PresetChange& change : waiting) {
        const bool is_save = change.kind == PresetChange::Kind::save;
        if (equal_ignoring_case(change.new_name, name) && !change.new_name.empty()) {
            // A rename onto another preset's name is going to be refused.
            if (found && found->name != change.preset.name) continue;
            found = change.preset;
            found->name = change.new_name;
        } else if (!is_name_of(name, change.preset.name) || (found && found->is_factory)) {
            continue;
        } else if (is_save && found) {
            found->settings = change.preset.settings;
        } else {
            found = is_save ? std::optional(change.preset) : std::nullopt;
        }
    }
    return found;
}

NamedSettings PresetView::named(std::string_view name) const {
    if (auto found = find(name)) return *std::move(found);
    if (!host.find_preset(name)) return host.preset(name);  // which says why there is none
    throw Refusal(ErrorCode::unknown, "no preset " + in_quotes(name) + " any more");
}

bool PresetView::is_name_of(std::string_view name, const std::string& preset) const {
    if (equal_ignoring_case(name, preset)) return true;
    // The host also knows the cases of other letters than A to Z.
    const std::optional<NamedSettings> found = host.peek_preset(name);
    return found && found->name == preset;
}

}  // namespace ffdn
