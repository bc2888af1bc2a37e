// The `control` section of the configuration. Plain data, for any thread.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace ffdn {

inline constexpr std::size_t most_feedback_targets = 64;

struct ControlOptions {
    /// `localhost`, an address or a host name. `0.0.0.0` and `::` both mean every interface.
    std::string bind = "localhost";
    /// 0 picks a free one.
    std::uint16_t port = 7770;
    /// Addresses or CIDR ranges. Empty means loopback and this machine's private subnets.
    std::vector<std::string> allow{};
    std::string token{};
    /// `host:port` or `[v6 address]:port`.
    std::vector<std::string> feedback{};
    bool announce = true;
    /// Further names that `Host` and `Origin` may have, each with a port or for any port.
    std::vector<std::string> hosts{};

    bool operator==(const ControlOptions&) const = default;
};

/// Each throws std::invalid_argument with the cause. Neither looks a name up.
void check_allow_entry(std::string_view entry);
void check_feedback_target(std::string_view target);
void check_host_entry(std::string_view entry);

}  // namespace ffdn
