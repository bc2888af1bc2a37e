// The part of a Transaction that recalls scenes and looks after their list.
#include <algorithm>
#include <cmath>
#include <utility>

#include "core/parameters/text.hpp"
#include "core/parameters/values.hpp"
#include "core/parameters/words.hpp"
#include "server/control/arguments.hpp"
#include "server/control/commands.hpp"
#include "server/control/transaction.hpp"

namespace ffdn {
namespace {

std::string name_in(const Argument& argument, std::string_view command) {
    return name_or_number_from({{}, {argument}}, command);
}

bool is_shut(const Settings& settings) { return settings.mute || settings.bypass; }

[[noreturn]] void refuse_form(const std::string& command, std::string_view arguments) {
    throw Refusal(ErrorCode::type, "write it as '" + command + " " + std::string(arguments) +
                                       "', with double quotes round a name with spaces");
}

}  // namespace

const SceneState& Transaction::scenes() const {
    return changed_scenes ? *changed_scenes : controller_.scenes();
}

SceneState& Transaction::scenes_to_change() {
    spend(scenes().list.size());
    if (!changed_scenes) changed_scenes = controller_.scenes();
    return *changed_scenes;
}

std::shared_ptr<const SceneContent> Transaction::present_content() {
    SceneReverbs reverbs;
    for (std::size_t reverb = 0; reverb < controller_.reverbs().size(); ++reverb) {
        spend(cost_of_value);
        reverbs.push_back(scene_part(state(reverb)));
    }
    return std::make_shared<const SceneContent>(std::move(reverbs));
}

Transaction::NameAndTime Transaction::name_and_time(Message message,
                                                    const std::string& command) const {
    if (message.arguments.empty()) refuse_form(command, "NAME SECONDS");
    std::optional<double> seconds;
    if (message.arguments.size() > 1) {
        try {
            seconds = take_seconds(message, "a scene's time");
        } catch (const Refusal& refusal) {
            throw Refusal(refusal.code(), std::string(refusal.what()) +
                                              "; put double quotes round a name with spaces");
        }
        seconds = fade_time(*seconds);
    }
    return {name_or_number_from(message, command), seconds};
}

void Transaction::add_scene(const Node& node, const Message& message) {
    const SceneList& list = scenes().list;
    if (message.arguments.empty()) return answer({node.address, {list.name_at(list.current())}});
    // This is what a query gives while there is no current scene, so it may be sent back.
    if (message.arguments == std::vector<Argument>{""}) return;

    const auto [name, seconds] = name_and_time(message, "scene");
    const std::size_t place = list.place_of(name);
    const Scene& scene = list.at(place);
    if (!scene.content->problem().empty())
        throw Refusal(ErrorCode::failed, describe_misfit(scene, {}));
    recall_scene(place, seconds);
}

void Transaction::step_scene(const Node& trigger) {
    const SceneList& list = scenes().list;
    if (list.size() == 0) throw Refusal(ErrorCode::failed, "there are no scenes yet");
    // A scene that can't be read still takes its turn, or every later Go would be one cue early.
    const std::size_t place = trigger.role == Role::next_scene ? list.next() : list.previous();
    if (place > 0) recall_scene(place, {});
}

void Transaction::recall_scene(std::size_t place, std::optional<double> seconds) {
    const Scene scene = scenes().list.at(place);
    recall(*scene.content, {place, true}, seconds.value_or(scene.fade_seconds));
    if (std::string misfit = describe_misfit(scene, controller_.reverbs()); !misfit.empty())
        scene_misfits.push_back(std::move(misfit));
}

void Transaction::undo_recall() {
    const std::optional<BeforeRecall> before = scenes().before_recall;
    if (!before) throw Refusal(ErrorCode::failed, "there is nothing to undo");
    recall(*before->content, before->position, 0);
}

void Transaction::recall(const SceneContent& content, SceneList::Position position,
                         double seconds) {
    SceneState& show = scenes_to_change();
    BeforeRecall before{present_content(), show.list.position()};
    for (std::size_t reverb = 0; reverb < controller_.reverbs().size(); ++reverb) {
        if (const SceneReverb* part = content.part_of(state(reverb)))
            recall_reverb(reverb, *part, seconds);
    }
    show.list.go_to(position);
    show.fade = {controller_.host().frames(), seconds};
    is_cue = true;

    // A cue that is fired twice is still undone by one `undo`.
    const auto is_as_before = [&](const SceneReverb& old, const SceneReverb& now) {
        return old.settings == now.settings && old.preset == now.preset &&
               old.is_muted_by_panic == now.is_muted_by_panic;
    };
    if (position == before.position &&
        std::ranges::equal(before.content->reverbs(), present_content()->reverbs(), is_as_before)) {
        return;
    }
    show.before_recall = std::move(before);
    for (std::size_t reverb = 0; reverb < controller_.reverbs().size(); ++reverb) {
        ReverbState& changed = changed_state(reverb);
        changed.before_change.reset();
        changed.is_being_edited = false;
    }
}

void Transaction::recall_reverb(std::size_t reverb, const SceneReverb& part, double seconds) {
    spend(10 * cost_of_value);
    ReverbState& changed = changed_state(reverb);
    const Settings end = as_recalled(changed, part);
    const bool opens = is_shut(changed.settings) && !is_shut(end);
    // The switches go first, as an edit, so that `freeze` reaches the sounds that are ringing out.
    for (const Parameter& parameter : parameters()) {
        if (parameter.scope == Scope::reverb && !is_continuous(parameter))
            set_value(parameter, changed.settings, get_value(parameter, end));
    }
    // A mute that counted as somebody's choice would be opened by the lock.
    if (!changed.is_muted_despite_lock()) {
        changed.mute_is_chosen |= part.mute_is_chosen;
        changed.is_muted_by_panic = part.is_muted_by_panic && end.mute;
    }
    request(reverb);

    const Settings from = std::exchange(changed.settings, end);
    changed.preset = part.preset;
    changed.setlist_place = place_in_set_list(reverb, part.setlist_place, part.preset);
    changed.being_saved_as.clear();
    if (opens) {
        changed.fades.start_scene_from_silence(from, end, seconds);
    } else {
        changed.fades.start_scene(from, end, seconds);
    }
    changed.fades.advance(0, changed.settings);
    request(reverb, {.is_preset = true, .fade_seconds = changed.fades.crossfade_seconds()});
}

void Transaction::list_scenes(const Node& command) {
    for (const Scene& scene : scenes().list.scenes()) {
        answer({command.address, {scene.name, scene.fade_seconds}});
    }
}

void Transaction::add_scene_command(std::string_view name, const Message& message) {
    const Node* command = controller_.tree().scene_command(lower_case(name));
    if (command != nullptr) return add_exact(*command, message);
    std::vector<std::string_view> names;
    for (const CommandWord& word : scene_commands) names.push_back(word.name);
    throw Refusal(ErrorCode::type, "scenes takes no value, or " + list_of(names) + ", not " +
                                       in_quotes(name) + did_you_mean(name, names));
}

void Transaction::save_scene(const Message& message) {
    const auto [name, seconds] = name_and_time(message, "scenes/save");
    SceneState& show = scenes_to_change();
    std::size_t place = show.list.find(name);
    if (place > 0) {
        const Scene& old = show.list.at(place);
        show.list.replace(place, {old.name, seconds.value_or(old.fade_seconds), present_content()});
    } else {
        place = show.list.position().passed + 1;
        const Scene scene{name, seconds.value_or(0), present_content()};
        show.reorder([&](SceneList& list) { list.insert(place, scene); });
    }
    show.list.go_to({place, true});
}

void Transaction::edit_scenes(const Node& node, const Message& message) {
    spend(10 * cost_of_value);
    const std::string command = "scenes/" + std::string(node.name());
    scene_edit_address = node.address;
    if (node.name() == "save") return save_scene(message);

    const std::vector<Argument>& arguments = message.arguments;
    const std::size_t count = node.name() == "delete" ? 1 : 2;
    // A time may have its unit as a word of its own.
    if (arguments.size() < count || (arguments.size() > count && node.name() != "time")) {
        refuse_form(command,
                    std::ranges::find(scene_commands, node.name(), &CommandWord::name)->arguments);
    }
    SceneState& show = scenes_to_change();
    const std::size_t place = show.list.place_of(name_in(arguments.front(), command));
    if (node.name() == "delete") return show.reorder([&](SceneList& list) { list.remove(place); });
    if (node.name() == "move") {
        const std::size_t to = new_place(arguments.back(), show.list.size());
        return show.reorder([&](SceneList& list) { list.move(place, to); });
    }

    Scene scene = show.list.at(place);
    if (node.name() == "time") {
        scene.fade_seconds = name_and_time(message, command).seconds.value_or(0);
    } else {
        const std::string old_name = std::exchange(scene.name, name_in(arguments.back(), command));
        if (show.list.find(scene.name) != place) controller_.host().check_scene_rename(old_name);
    }
    show.list.replace(place, std::move(scene));
}

std::size_t Transaction::new_place(const Argument& argument, std::size_t count) const {
    const double asked = number_from({{}, {argument}}, "a scene's place");
    const double place = std::clamp(std::round(asked), 1.0, static_cast<double>(count));
    if (place != asked && dialect_ == Dialect::text) {
        throw Refusal(ErrorCode::range, "a scene's place is a whole number from 1 to " +
                                            std::to_string(count) + ", not " +
                                            format_number(asked));
    }
    return static_cast<std::size_t>(place);
}

}  // namespace ffdn
