// Finds the addresses of the configured feedback targets. A tablet's name may be unknown until it
// wakes, and may move, so names are looked up now and then on other threads. For the control
// thread.
#pragma once

#include <future>
#include <optional>
#include <string>
#include <vector>

#include "server/net/ip_address.hpp"
#include "server/net/limits.hpp"

namespace ffdn {

class FixedTargets {
public:
    /// Throws std::invalid_argument.
    explicit FixedTargets(const std::vector<std::string>& targets = {});

    /// Those that are known by now. Never waits.
    std::vector<Endpoint> poll(NetClock::time_point now);

private:
    struct Target {
        HostAndPort name;
        std::optional<IpAddress> address{};
        std::future<std::vector<IpAddress>> lookup{};
        NetClock::time_point next_lookup{};
        bool warned = false;
    };

    static void follow_name(Target& target, NetClock::time_point now);

    std::vector<Target> targets_;
};

}  // namespace ffdn
