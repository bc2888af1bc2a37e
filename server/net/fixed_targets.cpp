#include "server/net/fixed_targets.hpp"

#include <stdexcept>
#include <thread>
#include <utility>

#include "server/log.hpp"

namespace ffdn {
namespace {

constexpr std::chrono::seconds lookup_period{30};

}  // namespace

FixedTargets::FixedTargets(const std::vector<std::string>& targets) {
    if (targets.size() > most_subscribers) {
        throw std::invalid_argument("control.feedback lists at most 64 targets");
    }
    for (const std::string& target : targets) targets_.push_back({HostAndPort::parse(target)});
}

std::vector<Endpoint> FixedTargets::poll(NetClock::time_point now) {
    std::vector<Endpoint> known;
    for (Target& target : targets_) {
        if (const auto address = IpAddress::parse(target.name.host)) {
            target.address = address;
        } else {
            follow_name(target, now);
        }
        if (target.address) known.push_back({*target.address, target.name.port});
    }
    return known;
}

void FixedTargets::follow_name(Target& target, NetClock::time_point now) {
    if (!target.lookup.valid()) {
        if (now < target.next_lookup) return;
        // Detached, because a lookup can't be cancelled and must not hold up a reload or the exit.
        std::packaged_task<std::vector<IpAddress>()> lookup(
            [host = target.name.host] { return look_up(host); });
        target.lookup = lookup.get_future();
        std::thread(std::move(lookup)).detach();
    }
    if (target.lookup.wait_for(std::chrono::seconds(0)) != std::future_status::ready) return;
    target.next_lookup = now + lookup_period;
    if (const std::vector<IpAddress> found = target.lookup.get(); !found.empty()) {
        target.address = found.front();
    } else if (!std::exchange(target.warned, true)) {
        log::warning("can't find the feedback target '", target.name.host, "'; still trying");
    }
}

}  // namespace ffdn
