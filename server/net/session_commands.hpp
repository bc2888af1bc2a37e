// The commands that concern the client and not the sound. For the control thread.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "protocol/message.hpp"
#include "server/control/address_tree.hpp"

namespace ffdn {

struct SessionCommands {
    std::optional<std::string> token;
    bool subscribe = false;
    bool unsubscribe = false;
    std::optional<std::uint16_t> port;
    /// The subscriber promises to send no feedback back.
    bool no_echo = false;
    bool quit = false;
    /// Whether the answer to the other messages has to wait for the disk or the engine.
    bool must_wait = false;
    /// For an error: that of the last of these commands, or else of the first message.
    std::string address;

    /// Takes them out of `messages`, leaving what is for the Controller. Throws a Refusal.
    void take_from(std::vector<Message>& messages, const AddressTree& tree);

private:
    void read(const Node& node, const Message& message);
};

}  // namespace ffdn
