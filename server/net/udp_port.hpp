// Datagrams on a socket that may listen at many addresses. A client with a connected socket drops
// an answer unless it comes from the address that it called, which the kernel would not see to and
// Asio can't ask for. For the control thread.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string_view>
#include <system_error>

#include "protocol/ip_address.hpp"
#include "protocol/osc.hpp"

namespace ffdn {

struct Datagram {
    Endpoint source;
    /// Valid until the next `receive`.
    std::string_view bytes;
};

class UdpPort {
public:
    /// Borrows a socket that is bound to `address`.
    UdpPort(int socket, const IpAddress& address);

    /// Never waits.
    std::optional<Datagram> receive();

    /// Drops what can't be sent at once. The error is for a target that can't be reached.
    std::error_code send(const Endpoint& target, std::string_view bytes);

private:
    int socket_;
    /// By peer, the address of ours that it called last.
    std::map<std::array<std::uint8_t, 16>, IpAddress> called_;
    std::array<char, largest_packet_bytes> buffer_{};
};

}  // namespace ffdn
