// Announces the control port through Avahi for as long as it lives. Avahi's calls wait for D-Bus,
// so they have a thread of their own. Without Avahi it does nothing.
#pragma once

#include <string>
#include <thread>
#include <vector>

#include "protocol/ip_address.hpp"

namespace ffdn {

class Zeroconf {
public:
    /// Only on the interfaces, and in the address families, where the daemon listens.
    Zeroconf(const std::string& name, const std::vector<Endpoint>& endpoints);

private:
    std::jthread thread_;
};

}  // namespace ffdn
