// The part of a Transaction that lists, loads and looks after presets.
#include <array>

#include "core/parameters/values.hpp"
#include "core/parameters/words.hpp"
#include "server/control/arguments.hpp"
#include "server/control/transaction.hpp"

namespace ffdn {
namespace {

constexpr auto preset_commands = std::to_array<std::string_view>({"info", "delete", "rename"});

/// In units of the budget.
constexpr std::size_t cost_of_disk = 10'000;

/// Keeps the answer within one datagram.
constexpr std::size_t longest_description = 500;
constexpr std::size_t longest_group = 64;

Message info_line(const NamedSettings& preset) {
    return {"/presets/info",
            {preset.name, printable(preset.group.substr(0, longest_group)),
             printable(preset.description.substr(0, longest_description)), preset.is_factory}};
}

}  // namespace

void Transaction::load_preset(std::size_t reverb, const NamedSettings& preset) {
    ReverbState& changed = changed_state(reverb);
    if (preset.settings.ffm == MatrixType::custom && !changed.why_no_custom.empty()) {
        throw Refusal(ErrorCode::failed,
                      "that preset has ffm custom, but " + changed.why_no_custom);
    }

    const NamedSettings before = changed.sound_to_keep();
    const Settings loaded = with_preset(changed.settings, preset.settings);
    if (before.name != preset.name || with_preset(changed.settings, before.settings) != loaded) {
        changed.before_change = before;
    }
    changed.is_being_edited = false;
    changed.fades.stop_those_of_presets();
    changed.settings = loaded;
    changed.preset = preset.name;
}

void Transaction::save_preset(const Node& node, const Message& message) {
    spend(cost_of_disk);
    const ReverbState& now = state(node.reverb);
    preset_changes.push_back({PresetChange::Kind::save,
                              node.address,
                              node.reverb,
                              {name_from(message, "save"), now.sound_to_keep().settings}});
}

void Transaction::add_preset_command(std::string_view name, const Message& message) {
    const Host& host = controller_.host();
    const std::string command = lower_case(name);
    if (command == "info") {
        if (!message.arguments.empty()) {
            return answer(info_line(host.preset(name_or_number_from(message, "presets/info"))));
        }
        for (const std::string& listed : host.preset_names()) {
            if (const auto preset = host.find_preset(listed)) answer(info_line(*preset));
        }
        return;
    }
    if (command != "delete" && command != "rename") {
        throw Refusal(ErrorCode::type, "presets takes no value, or " + list_of(preset_commands) +
                                           ", not " + in_quotes(name) +
                                           did_you_mean(name, preset_commands));
    }

    spend(cost_of_disk);
    PresetChange change{PresetChange::Kind::remove, "/presets/" + command};
    Message old_name = message;
    if (command == "rename") {
        if (message.arguments.size() != 2) {
            throw Refusal(ErrorCode::type,
                          "presets/rename takes the old name and the new one; put "
                          "double quotes round a name with spaces");
        }
        change.kind = PresetChange::Kind::rename;
        change.new_name = name_from({{}, {message.arguments.back()}}, "presets/rename");
        old_name.arguments.pop_back();
    }
    change.preset = host.preset(name_or_number_from(old_name, "presets/" + command));
    check_removable(change.preset);
    preset_changes.push_back(std::move(change));
}

void Transaction::check_removable(const NamedSettings& preset) const {
    if (preset.is_factory) {
        throw Refusal(ErrorCode::readonly, in_quotes(preset.name) + " is a factory preset");
    }
    for (const ReverbState& reverb : controller_.reverbs()) {
        const auto needed = controller_.host().find_preset(reverb.configured_preset);
        if (!needed || needed->name != preset.name) continue;
        throw Refusal(ErrorCode::failed, "the daemon could not start without " +
                                             in_quotes(preset.name) +
                                             ", which the configuration gives to " + reverb.name +
                                             "; change that first");
    }
}

}  // namespace ffdn
