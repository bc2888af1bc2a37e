#include "server/net/sender.hpp"

#include <algorithm>

namespace ffdn {

Ownership Owner::of(const Sender& sender) const {
    if (std::ranges::count(sockets, sender) > 0) return Ownership::certain;
    const bool is_udp = sender.connection == no_client;
    if (!is_udp && sender.connection == subscribed_by) return Ownership::likely;

    const IpAddress& address = sender.endpoint.address;
    const bool is_there = addresses.contains(address) || addresses.address.is_same_host(address);
    if (!is_there || other_sockets == OtherSockets::none) return Ownership::none;
    const bool is_likely =
        !address.is_loopback() || (is_udp && other_sockets == OtherSockets::if_remote_or_udp);
    return is_likely ? Ownership::likely : Ownership::possible;
}

}  // namespace ffdn
