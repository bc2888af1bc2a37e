#include "server/net/fixed_targets.hpp"

#include <algorithm>
#include <stdexcept>
#include <thread>
#include <utility>

#include "server/common/log.hpp"
#include "server/net/address_lookup.hpp"

namespace ffdn {
namespace {

static_assert(most_feedback_targets <= most_subscribers);

constexpr std::chrono::seconds lookup_period{30};

/// The rest of a sentence, or nothing if the registry's sockets can send there.
std::string why_unreachable(ClientRegistry& registry, const Endpoint& target) {
    if (registry.is_own_port(target)) return "is the daemon itself";
    const bool is_on_loopback =
        target.address.is_loopback() || registry.access.is_this_machine(target.address);
    if (registry.endpoints.front().address.is_loopback() && !is_on_loopback) {
        return "can't be reached from loopback; set control.bind to 0.0.0.0";
    }
    const auto is_same_family = [&](const Endpoint& own) {
        return own.address.is_v4() == target.address.is_v4();
    };
    if (std::ranges::any_of(registry.endpoints, is_same_family)) return {};
    return std::string("can't be reached, since the daemon listens on no ") +
           (target.address.is_v4() ? "IPv4" : "IPv6") + " address; set control.bind to 0.0.0.0";
}

/// The kernel sends 255.255.255.255 along the default route alone, which a stage's network often
/// lacks. So that address stands for the broadcast address of each subnet that we listen on.
std::vector<FixedTarget> destinations_of(ClientRegistry& registry, const Endpoint& target) {
    if (target.address.is_multicast()) return {{target, Subnet{.prefix_bits = 0}}};
    const IpAddress& own = registry.endpoints.front().address;
    const bool is_everywhere = target.address == IpAddress::parse("255.255.255.255");
    std::vector<FixedTarget> destinations;
    for (const Subnet& subnet : registry.access.subnets()) {
        const std::optional<IpAddress> broadcast = subnet.broadcast_address();
        const bool is_served =
            !subnet.address.is_loopback() && (own.is_unspecified() || own == subnet.address);
        if (broadcast && (is_everywhere ? is_served : broadcast == target.address)) {
            destinations.push_back({{*broadcast, target.port}, subnet});
        }
    }
    if (destinations.empty()) destinations.push_back({target});
    return destinations;
}

}  // namespace

FixedTargets::FixedTargets(const std::vector<std::string>& targets) {
    if (targets.size() > most_subscribers) {
        throw std::invalid_argument("control.feedback lists at most 64 targets");
    }
    for (const std::string& target : targets) targets_.push_back({HostAndPort::parse(target)});
}

std::vector<FixedTarget> FixedTargets::poll(ClientRegistry& registry, NetClock::time_point now) {
    std::vector<FixedTarget> known;
    for (Target& target : targets_) {
        if (const auto address = IpAddress::parse(target.name.host)) {
            target.addresses = {*address};
        } else {
            follow_name(target, now);
        }
        // A name may have an address in each family, of which only one can be reached.
        const auto usable = std::ranges::find_if(target.addresses, [&](const IpAddress& address) {
            return why_unreachable(registry, {address, target.name.port}).empty();
        });
        if (usable != target.addresses.end()) {
            const auto destinations = destinations_of(registry, {*usable, target.name.port});
            known.insert(known.end(), destinations.begin(), destinations.end());
            target.warning.clear();
        } else if (!target.addresses.empty()) {
            const Endpoint first{target.addresses.front(), target.name.port};
            warn(target,
                 "the feedback target " + first.text() + " " + why_unreachable(registry, first));
        }
    }
    return known;
}

void FixedTargets::warn(Target& target, const std::string& warning) {
    if (std::exchange(target.warning, warning) != warning) log::warning(warning);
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
    if (std::vector<IpAddress> found = target.lookup.get(); !found.empty()) {
        target.addresses = std::move(found);
    } else if (target.addresses.empty()) {
        warn(target, "can't find the feedback target '" + target.name.host + "'; still trying");
    }
}

}  // namespace ffdn
