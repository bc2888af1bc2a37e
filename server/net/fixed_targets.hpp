// Finds the addresses of the configured feedback targets, and warns of those that are of no use. A
// tablet's name may be unknown until it wakes, and may move, so names are looked up now and then on
// other threads. For the control thread.
#pragma once

#include <future>
#include <string>
#include <vector>

#include "server/net/client_registry.hpp"

namespace ffdn {

class FixedTargets {
public:
    /// Throws std::invalid_argument.
    explicit FixedTargets(const std::vector<std::string>& targets = {});

    /// Those that are known by now, and that the registry's sockets can send to. Never waits.
    std::vector<FixedTarget> poll(ClientRegistry& registry, NetClock::time_point now);

private:
    struct Target {
        HostAndPort name;
        std::vector<IpAddress> addresses{};
        std::future<std::vector<IpAddress>> lookup{};
        NetClock::time_point next_lookup{};
        /// The last one that was logged.
        std::string warning{};
    };

    static void warn(Target& target, const std::string& warning);
    static void follow_name(Target& target, NetClock::time_point now);

    std::vector<Target> targets_;
};

}  // namespace ffdn
