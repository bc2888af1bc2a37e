// The listening sockets: TCP and UDP on one port, at each address. For the control thread.
#pragma once

#include <cstdint>
#include <memory>
#include <string_view>
#include <system_error>
#include <vector>

#include "server/net/client_registry.hpp"

namespace ffdn {

class Listener {
public:
    /// Port 0 picks a free one. Beyond the first address, one that this machine lacks is left out.
    /// Throws std::runtime_error with one clear line.
    Listener(ClientRegistry& registry, const std::vector<IpAddress>& addresses, std::uint16_t port);
    ~Listener();
    Listener(const Listener&) = delete;
    Listener& operator=(const Listener&) = delete;

    /// Throws as the constructor would if this machine lacks the address. Leaves the port alone.
    static void check_address(const Endpoint& endpoint);

    [[nodiscard]] std::vector<Endpoint> endpoints() const;

    /// Drops what can't be sent at once. The error is for a target that can't be reached.
    std::error_code send(const Endpoint& target, std::string_view datagram);

private:
    class Sockets;

    void open(ClientRegistry& registry, const std::vector<IpAddress>& addresses,
              Endpoint& endpoint);

    std::vector<std::shared_ptr<Sockets>> sockets_;
};

}  // namespace ffdn
