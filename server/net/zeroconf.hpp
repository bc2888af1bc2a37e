// Announces the control port through Avahi for as long as it lives. Avahi's calls wait for D-Bus,
// so they have a thread of their own. Without Avahi it does nothing.
#pragma once

#include <cstdint>
#include <string>
#include <thread>

namespace ffdn {

class Zeroconf {
public:
    Zeroconf(const std::string& name, std::uint16_t port);

private:
    std::jthread thread_;
};

}  // namespace ffdn
