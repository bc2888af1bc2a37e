#include "server/net/sender.hpp"

#include <algorithm>

namespace ffdn {

std::string Sender::name() const {
    return endpoint.address.text() + (connection == no_client ? " over UDP" : " over TCP");
}

bool Owner::has_socket(const Sender& sender) const {
    return std::ranges::count(sockets, sender) > 0;
}

bool Owner::shares_machine_with(const Sender& sender) const {
    const IpAddress& address = sender.endpoint.address;
    return addresses.contains(address) || addresses.address.is_same_host(address);
}

bool Owner::is(const Sender& sender) const {
    const bool is_udp = sender.connection == no_client;
    if (has_socket(sender) || (!is_udp && sender.connection == subscribed_by)) return true;
    if (!shares_machine_with(sender) || other_sockets == OtherSockets::none) return false;
    return !sender.endpoint.address.is_loopback() ||
           (is_udp && other_sockets == OtherSockets::if_remote_or_udp);
}

}  // namespace ffdn
