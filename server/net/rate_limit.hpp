// An allowance for each source that refills with time, in fixed memory. For any one thread.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "protocol/ip_address.hpp"
#include "server/net/limits.hpp"

namespace ffdn {

class RateLimit {
public:
    RateLimit(int per_second, int burst)
        : interval_(NetClock::duration(std::chrono::seconds(1)) / per_second),
          credit_(interval_ * burst) {}

    [[nodiscard]] bool has(const Endpoint& source, std::size_t count,
                           NetClock::time_point now) const {
        return paid_until(source, count, now) <= now + credit_;
    }

    /// Takes all or nothing.
    bool take(const Endpoint& source, std::size_t count, NetClock::time_point now) {
        if (!has(source, count, now)) return false;
        debts_[slot(source)] = paid_until(source, count, now);
        return true;
    }

private:
    static constexpr std::size_t slots = 4093;

    /// Programs on this machine share an address, so only their ports tell them apart.
    static std::size_t slot(const Endpoint& source) {
        std::size_t hash = 0;
        for (const std::uint8_t byte : source.address.bytes) hash = (hash * 257 + byte) % slots;
        return (hash + (source.address.is_loopback() ? source.port : 0)) % slots;
    }

    [[nodiscard]] NetClock::time_point paid_until(const Endpoint& source, std::size_t count,
                                                  NetClock::time_point now) const {
        return std::max(debts_[slot(source)], now) + interval_ * static_cast<NetClock::rep>(count);
    }

    NetClock::duration interval_;
    NetClock::duration credit_;
    /// When each source will have earned back all that it took.
    std::vector<NetClock::time_point> debts_{slots};
};

}  // namespace ffdn
