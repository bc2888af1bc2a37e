// Carries out the OSC that comes over UDP, and answers it. For the control thread.
#pragma once

#include <cstddef>
#include <memory>
#include <string_view>
#include <vector>

#include "protocol/message.hpp"
#include "server/net/rate_limit.hpp"
#include "server/net/session_commands.hpp"

namespace ffdn {

class ClientRegistry;

class Datagrams {
public:
    explicit Datagrams(ClientRegistry& registry) : registry_(registry) {}

    void receive(const Endpoint& source, std::string_view packet, NetClock::time_point now);

private:
    void execute(const Endpoint& source, std::vector<Message> messages, SessionCommands& session,
                 NetClock::time_point now);
    void answer(const Endpoint& source, const Reply& reply, NetClock::time_point now);
    void refuse(const Endpoint& source, std::string_view address, const Refusal& refusal);
    void send_error(const Endpoint& source, std::string_view address, const Refusal& refusal);
    void send(const Endpoint& target, const Message& message);

    ClientRegistry& registry_;
    // A source address can be forged, so that our answers flood someone else.
    RateLimit answers_{1000, 4000};
    RateLimit errors_{20, 50};
    /// Answers that wait for the host. They hold it weakly, since they may outlive this.
    std::shared_ptr<std::size_t> waiting_ = std::make_shared<std::size_t>(0);
};

}  // namespace ffdn
