// Where a packet came from, and whether the same program is behind a subscription. Plain data, for
// any thread.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "protocol/ip_address.hpp"

namespace ffdn {

/// Names a connection or a UDP subscriber.
using ClientId = std::uint64_t;
inline constexpr ClientId no_client = 0;

/// One socket of a client: a UDP port, or a connection.
struct Sender {
    Endpoint endpoint{};
    ClientId connection = no_client;

    /// For the log. It has no port, since many programs take a new one for each command.
    [[nodiscard]] std::string name() const;

    bool operator==(const Sender&) const = default;
};

/// What is known of the program behind a subscription. Many listen on one socket and send by
/// another, so its address is often all there is to go by.
struct Owner {
    /// Which other sockets at its address are likely to be its own.
    enum class OtherSockets : std::uint8_t {
        /// A web page has only its WebSocket.
        none,
        /// Any, except on this machine, where many programs share the address.
        if_remote,
        /// On this machine too, if they send UDP: it is not expected to send by the socket that it
        /// listens on.
        if_remote_or_udp,
    };

    /// One address, or all that a broadcast reaches.
    Subnet addresses{};
    OtherSockets other_sockets = OtherSockets::if_remote;
    /// The one that it listens on, then any other that it subscribed by.
    std::vector<Sender> sockets{};
    /// The connection that asked for feedback to a UDP port, perhaps for another program.
    ClientId subscribed_by = no_client;
    /// It has subscribed with `no_echo`.
    bool never_echoes = false;

    [[nodiscard]] bool has_socket(const Sender& sender) const;
    [[nodiscard]] bool shares_machine_with(const Sender& sender) const;
    /// Whether the sender is this program, as far as can be told.
    [[nodiscard]] bool is(const Sender& sender) const;
};

}  // namespace ffdn
