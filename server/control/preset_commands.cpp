// The part of a Transaction that lists, loads and looks after presets.
#include <array>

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

void Transaction::load_sound(std::size_t reverb, const EarlierSound& sound) {
    ReverbState& changed = changed_state(reverb);
    if (sound.settings.ffm == MatrixType::custom && !changed.why_no_custom.empty()) {
        throw Refusal(ErrorCode::failed,
                      "that preset has ffm custom, but " + changed.why_no_custom);
    }

    const EarlierSound before = changed.sound_to_keep();
    const Settings loaded = changed.as_loaded(sound.settings);
    // A sound that waits for the disk counts as having its new name already.
    const bool has_that_name =
        before.being_saved_as.empty()
            ? before.preset == sound.preset
            : controller_.presets().is_name_of(before.being_saved_as.back(), sound.preset);
    if (!has_that_name || before.setlist_place != sound.setlist_place ||
        changed.as_loaded(before.settings) != loaded) {
        changed.before_change = before;
    }
    changed.is_being_edited = false;
    changed.fades.stop_those_of_presets();
    changed.settings = loaded;
    changed.preset = sound.preset;
    changed.setlist_place = sound.setlist_place;
    changed.being_saved_as = sound.being_saved_as;
}

std::size_t Transaction::place_in_set_list(std::size_t reverb, std::size_t from,
                                           const std::string& preset) {
    const SetList& list = state(reverb).setlist;
    spend(list.size());
    return place_of_preset(list, from, [&](const std::string& name) {
        return controller_.presets().is_name_of(name, preset);
    });
}

void Transaction::load_preset(std::size_t reverb, const NamedSettings& preset) {
    load_sound(reverb, {preset.settings, preset.name,
                        place_in_set_list(reverb, state(reverb).setlist_place, preset.name)});
}

void Transaction::add_song(std::size_t reverb, std::size_t place) {
    const NamedSettings preset = controller_.presets().named(state(reverb).setlist.at(place - 1));
    load_sound(reverb, {preset.settings, preset.name, place});
    request(reverb, {.is_preset = true});
}

void Transaction::step_preset(std::size_t reverb, std::ptrdiff_t steps) {
    const ReverbState& now = state(reverb);
    const bool has_list = !now.setlist.empty();
    const SetList names = has_list ? now.setlist : controller_.host().preset_names();
    spend(names.size());
    // The list of all presets has no name twice, and changes as they are saved.
    const auto is_playing = [&](const std::string& name) { return name == now.preset; };
    const std::size_t place = has_list ? now.setlist_place : place_of_preset(names, 0, is_playing);

    // From no place, a step forward goes to the first and a step back to the last.
    std::ptrdiff_t index =
        static_cast<std::ptrdiff_t>(place) + steps - (place > 0 || steps > 0 ? 1 : 0);
    // One preset that is gone, or can't play here, must not hold up the show.
    for (std::size_t tries = 0; tries < names.size(); ++tries, index += steps > 0 ? 1 : -1) {
        const std::size_t next = wrapped(index, names.size());
        const auto preset = controller_.presets().find(names[next]);
        if (!preset || (preset->settings.ffm == MatrixType::custom && !now.why_no_custom.empty())) {
            continue;
        }
        load_sound(reverb, {preset->settings, preset->name, has_list ? next + 1 : 0});
        return request(reverb, {.is_preset = true});
    }
    throw Refusal(ErrorCode::failed, "no preset of the set list can be loaded");
}

void Transaction::save_preset(const Node& node, const Message& message) {
    spend(cost_of_disk);
    const std::string name = name_from(message, "save");
    controller_.host().check_save(name);
    ReverbState& changed = changed_state(node.reverb);
    changed.being_saved_as.push_back(name);
    changed.is_being_edited = false;
    preset_changes.push_back(
        {PresetChange::Kind::save, node.address, {name, changed.sound_to_keep().settings}});
}

void Transaction::add_preset_command(std::string_view name, const Message& message) {
    const Host& host = controller_.host();
    const std::string command = lower_case(name);
    if (command == "info") {
        if (!message.arguments.empty()) {
            return answer(info_line(
                controller_.presets().named(name_or_number_from(message, "presets/info"))));
        }
        for (const std::string& listed : host.preset_names()) {
            if (const auto preset = host.peek_preset(listed)) answer(info_line(*preset));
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
    change.preset =
        controller_.presets().named(name_or_number_from(old_name, "presets/" + command));
    if (change.preset.is_factory) {
        throw Refusal(ErrorCode::readonly, in_quotes(change.preset.name) + " is a factory preset");
    }
    host.check_unused(change.preset.name, change.new_name);
    preset_changes.push_back(std::move(change));
}

}  // namespace ffdn
