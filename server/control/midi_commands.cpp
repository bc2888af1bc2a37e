// The part of a Transaction that teaches MIDI controls, and lists and changes what they do: learn,
// forget and bindings.
#include <algorithm>
#include <utility>

#include "core/parameters/text.hpp"
#include "core/parameters/words.hpp"
#include "server/control/arguments.hpp"
#include "server/control/transaction.hpp"

namespace ffdn {
namespace {

struct BindingCommand {
    std::string_view name;
    MidiRequest::Kind kind;
    std::size_t fewest_arguments;
    std::size_t most_arguments;
    std::string_view example;
};

constexpr BindingCommand binding_commands[] = {
    {"mode", MidiRequest::Kind::mode, 2, 3, "mode gain pickup"},
    {"range", MidiRequest::Kind::range, 3, 3, "range gain -24 0"},
    {"delete", MidiRequest::Kind::remove, 1, 1, "delete gain"},
    {"cancel", MidiRequest::Kind::cancel, 0, 1, "cancel"},
};

}  // namespace

void Transaction::add_lesson(const Node& command, std::string name, Message message) {
    using enum MidiRequest::Kind;
    const AddressTree& tree = controller_.tree();
    const std::string reverb = "/" + state(command.reverb).name + "/";
    MidiRequest request{command.role == Role::learn ? learn : forget, command.reverb};

    // In text, a space may stand for the last slash.
    std::vector<Argument>& arguments = message.arguments;
    const auto* word = arguments.empty() ? nullptr : std::get_if<std::string>(&arguments.front());
    if (word != nullptr &&
        (name == "step" || name == "scenes" || tree.find(name + "/" + *word) != nullptr)) {
        name += "/" + lower_case(*word);
        arguments.erase(arguments.begin());
    }

    constexpr std::string_view step = "step/";
    constexpr std::string_view scenes = "scenes/";
    // Every trigger can be learnt, whether it is the reverb's or the daemon's.
    const Node* trigger = tree.at(reverb + name);
    if (trigger == nullptr) trigger = tree.at("/" + name);
    if (name.starts_with(scenes)) {
        trigger = tree.scene_command(name.substr(scenes.size()));
        if (trigger == nullptr || !trigger->is_trigger()) {
            throw Refusal(ErrorCode::unknown, std::string(command.name()) +
                                                  " takes scenes/next or scenes/previous, not " +
                                                  in_quotes(name));
        }
    }
    if (trigger != nullptr && trigger->is_trigger()) {
        request.subject = trigger->address;
    } else if (name.starts_with(step)) {
        const Node& target = target_of(command, name.substr(step.size()));
        if (!target.takes_one_value()) refuse_target(command, target, "a step of one value");
        request.subject = reverb + name;
        const double steps = arguments.empty() ? 1 : number_from(message, "step");
        // The release of a button on a touch surface.
        if (steps == 0 && dialect_ == Dialect::osc) return;
        if (steps == 0) throw Refusal(ErrorCode::range, "a step of 0 would do nothing");
        if (request.kind == learn || !arguments.empty()) request.arguments = {format_number(steps)};
        arguments.clear();
    } else {
        const Node& target = target_of(command, name);
        if (!target.takes_one_value()) refuse_target(command, target, "one value or a trigger");
        request.subject = target.address;
    }
    if (fires_trigger(message, command.name())) add_midi_request(std::move(request));
}

void Transaction::list_bindings(const Node& command) {
    for (std::vector<Argument>& line : controller_.host().midi_bindings(command.reverb)) {
        answer({command.address, std::move(line)});
    }
}

void Transaction::add_binding_command(const Node& command, std::string_view name,
                                      const Message& message) {
    const auto* const found =
        std::ranges::find(binding_commands, lower_case(name), &BindingCommand::name);
    if (found == std::end(binding_commands)) {
        throw Refusal(ErrorCode::type,
                      "bindings takes mode, range, delete or cancel, not " + in_quotes(name));
    }
    const std::size_t count = message.arguments.size();
    if (count < found->fewest_arguments || count > found->most_arguments) {
        throw Refusal(ErrorCode::type, "write it as in 'bindings " + std::string(found->example) +
                                           "', with double quotes round what has spaces");
    }
    MidiRequest request{found->kind, command.reverb};
    for (std::size_t index = 0; index < count; ++index) {
        (index == 0 ? request.subject : request.arguments.emplace_back()) =
            name_or_number_from({message.address, {message.arguments[index]}}, found->name);
    }
    add_midi_request(std::move(request));
}

void Transaction::add_midi_request(MidiRequest request) {
    // Each may have the host go through all its rows.
    spend(20 * cost_of_value);
    // It may be meant to end a lesson that the same bundle begins.
    const bool is_checked = request.kind != MidiRequest::Kind::forget || midi_requests.empty();
    if (is_checked) controller_.host().check_midi(request);
    midi_requests.push_back(std::move(request));
}

}  // namespace ffdn
