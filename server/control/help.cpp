#include "server/control/help.hpp"

#include <algorithm>

#include "core/parameters/words.hpp"
#include "server/control/arguments.hpp"
#include "server/control/commands.hpp"

namespace ffdn {
namespace {

using HelpLines = std::vector<Message>;

Message line(std::string_view name, std::string_view takes, std::string_view meaning) {
    return {"/help", {std::string(name), std::string(takes), std::string(meaning)}};
}

Message line(const Parameter& parameter, const Limits& limits) {
    return line(parameter.name, limits.describe(parameter), parameter.help);
}

HelpLines all_lines(const Limits& limits) {
    HelpLines lines{line("preset", "NAME", preset_help)};
    const auto add_parameters = [&](bool everyday) {
        for (const Parameter& parameter : parameters()) {
            if (parameter.is_everyday == everyday) lines.push_back(line(parameter, limits));
        }
    };
    const auto add_commands = [&](const auto& commands) {
        for (const CommandWord& command : commands) {
            lines.push_back(line(command.name, command.arguments, command.help));
        }
    };
    add_parameters(true);
    add_commands(reverb_commands);
    add_parameters(false);
    lines.push_back(line("norm", "", "norm/NAME is a parameter as 0 to 1, for faders"));
    lines.push_back(line("text", "", "text/NAME is a parameter as a label"));
    lines.push_back(line("status", "", "The device, the load and the meters"));
    add_commands(daemon_commands);
    return lines;
}

HelpLines lines_for(const Node& node, const Limits& limits) {
    if (node.role == Role::status) return {line(node.name(), "", node.help)};
    if (node.parameter != nullptr) return {line(*node.parameter, limits)};
    for (const CommandWord& command : scene_commands) {
        if (command.role == node.role && command.name == node.name())
            return {line("scenes/" + std::string(command.name), command.arguments, command.help)};
    }
    HelpLines lines = all_lines(limits);
    for (const Message& known : lines) {
        if (std::get<std::string>(known.arguments.front()) == node.name()) return {known};
    }
    return lines;
}

/// For a word that is no address. Each line is the command to give, and what it does.
HelpLines lines_about(const std::string& word, const Host& host, const Limits& limits) {
    HelpLines lines;
    for (const Parameter& parameter : parameters()) {
        if (parameter.is_also_called(word)) lines.push_back(line(parameter, limits));
        for (const Choice& choice : parameter.choices) {
            if (equal_ignoring_case(word, choice.name) || equal_ignoring_case(word, choice.alias)) {
                lines.push_back(line(parameter.name, choice.name,
                                     choice.help.empty() ? parameter.help : choice.help));
            }
        }
    }
    try {
        const NamedSettings preset = host.preset(word);
        lines.push_back(line("preset", preset.name,
                             preset.description.empty()
                                 ? "One of your presets"
                                 : printable(preset.description.substr(0, 500))));
    } catch (const Refusal&) {  // NOLINT(bugprone-empty-catch): most words name no preset
    }
    return lines;
}

}  // namespace

std::vector<Message> help_lines(const Message& request, const Controller& controller) {
    const AddressTree& tree = controller.tree();
    const auto limits = [&](std::size_t reverb) -> const Limits& {
        return controller.reverbs()[reverb].limits;
    };
    if (request.arguments.empty()) return all_lines(limits(0));
    const std::string topic = name_from(request, "help");
    if (const Node* node = tree.find(topic)) return lines_for(*node, limits(node->reverb));
    HelpLines lines = lines_about(topic, controller.host(), limits(0));
    if (lines.empty()) throw Refusal(ErrorCode::unknown, tree.why_unknown(topic));
    return lines;
}

}  // namespace ffdn
