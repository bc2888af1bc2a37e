#include "server/net/session_commands.hpp"

#include <cmath>

#include "core/parameters/text.hpp"
#include "core/parameters/words.hpp"
#include "server/control/arguments.hpp"

namespace ffdn {
namespace {

/// The lower ports are other services', and a button's 0 and 1 are no ports either.
std::uint16_t port_from(const Message& message, std::string_view command) {
    const double port = number_from(message, command);
    if (port < 1024 || port > 65535 || port != std::floor(port)) {
        throw Refusal(
            ErrorCode::range,
            std::string(command) + " takes a port from 1024 to 65535, not " + format_number(port));
    }
    return static_cast<std::uint16_t>(port);
}

bool is_no_echo(const Argument& argument) {
    const std::string* word = std::get_if<std::string>(&argument);
    return word != nullptr && equal_ignoring_case(*word, "no_echo");
}

}  // namespace

void SessionCommands::take_from(std::vector<Message>& messages, const AddressTree& tree) {
    if (!messages.empty()) address = messages.front().address;
    std::erase_if(messages, [&](const Message& message) {
        std::string_view target;
        const Node* node = tree.find_with_target(message.address, target);
        if (node == nullptr) return false;
        must_wait = must_wait || node->role == Role::sync || node->role == Role::save ||
                    node->role == Role::scene_edit ||
                    ((node->role == Role::presets || node->role == Role::scenes) &&
                     !message.arguments.empty());
        if (node->role == Role::session) read(*node, message);
        return node->role == Role::session;
    });
}

void SessionCommands::read(const Node& node, const Message& message) {
    const std::string_view command = node.name();
    address = message.address;
    if (command == "auth") {
        if (message.arguments.empty()) throw Refusal(ErrorCode::type, "auth needs the token");
        token = name_or_number_from(message, command);
    } else if (command == "quit") {
        quit = fires_trigger(message, command);
    } else {
        subscribe = command == "subscribe";
        unsubscribe = !subscribe;
        Message rest = message;
        no_echo = subscribe && std::erase_if(rest.arguments, is_no_echo) > 0;
        port = rest.arguments.empty() ? std::nullopt : std::optional(port_from(rest, command));
    }
}

}  // namespace ffdn
