// Asks the system for addresses. For any thread but the audio thread.
#pragma once

#include <string>
#include <vector>

#include "protocol/ip_address.hpp"

namespace ffdn {

/// Each of this machine's addresses, with the subnet that it lies in.
std::vector<Subnet> local_subnets();

/// The first IPv4 and the first IPv6 address of a name, in that order; none if it is unknown. This
/// may wait for the network.
std::vector<IpAddress> look_up(const std::string& host);

}  // namespace ffdn
