#include "server/control/help.hpp"

#include "core/parameters/values.hpp"
#include "server/control/arguments.hpp"
#include "server/control/commands.hpp"

namespace ffdn {
namespace {

Message line(std::string_view name, std::string_view takes, std::string_view meaning) {
    return {"/help", {std::string(name), std::string(takes), std::string(meaning)}};
}

std::vector<Message> all_lines() {
    std::vector<Message> lines;
    for (const Parameter& parameter : parameters()) {
        lines.push_back(line(parameter.name, describe_range(parameter), parameter.help));
    }
    const auto add_commands = [&](const auto& commands) {
        for (const CommandWord& command : commands) {
            lines.push_back(line(command.name, command.arguments, command.help));
        }
    };
    lines.push_back(line("preset", "NAME", preset_help));
    add_commands(reverb_commands);
    lines.push_back(line("norm", "", "norm/NAME is a parameter as 0 to 1, for faders"));
    lines.push_back(line("text", "", "text/NAME is a parameter as a label"));
    lines.push_back(line("status", "", "The device, the load and the meters"));
    add_commands(daemon_commands);
    return lines;
}

}  // namespace

std::vector<Message> help_lines(const Message& request, const AddressTree& tree) {
    if (request.arguments.empty()) return all_lines();
    const std::string topic = name_from(request, "help");
    const Node* node = tree.find(topic);
    if (node == nullptr) throw Refusal(ErrorCode::unknown, tree.why_unknown(topic));
    if (node->role == Role::status) return {line(node->name(), "", node->help)};
    std::vector<Message> lines = all_lines();
    const std::string_view name = node->role == Role::band ? node->parameter->name : node->name();
    for (const Message& known : lines) {
        if (std::get<std::string>(known.arguments.front()) == name) return {known};
    }
    return lines;
}

}  // namespace ffdn
