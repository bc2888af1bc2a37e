#include "server/net/udp_subscribers.hpp"

#include <algorithm>

#include "protocol/osc.hpp"
#include "server/net/client_registry.hpp"

namespace ffdn {
namespace {

constexpr std::chrono::minutes lease{10};
constexpr std::chrono::minutes silence_that_yields_a_place{1};
/// A socket's default buffer holds about 250 small datagrams.
constexpr std::size_t datagrams_a_tick = 100;

}  // namespace

ClientId UdpSubscribers::hear_from(const Endpoint& source, NetClock::time_point now) {
    ClientId sender = no_client;
    ClientId perhaps = no_client;
    for (Subscriber& subscriber : subscribers_) {
        if (subscriber.target.address != source.address) continue;
        subscriber.address_heard = now;
        if (subscriber.source == source || subscriber.target == source) {
            subscriber.source_heard = now;
            sender = subscriber.id;
        } else if (subscriber.is_fixed || !source.address.is_loopback()) {
            perhaps = subscriber.id;
        }
    }
    if (sender != no_client) return sender;
    registry_.feedback.doubt(perhaps, now);
    return perhaps;
}

void UdpSubscribers::make_room_for(const Endpoint& target, NetClock::time_point now) {
    if (registry_.is_own_port(target)) {
        throw Refusal(ErrorCode::range,
                      "that is the daemon's own port; give the one you listen on");
    }
    if (includes(target)) return;
    drop_if([&](const Subscriber& subscriber) {
        return !registry_.feedback.has_room_for(no_client) && !subscriber.is_fixed &&
               now > subscriber.source_heard + silence_that_yields_a_place;
    });
    registry_.feedback.check_room_for(no_client);
}

void UdpSubscribers::subscribe(const Endpoint& source, const Endpoint& target,
                               NetClock::time_point now) {
    // The last place may have gone while the rest of its bundle waited for a sync.
    if (!includes(target) && !registry_.feedback.has_room_for(no_client)) return;
    Subscriber& subscriber = start(target);
    subscriber.source = source;
    subscriber.address_heard = subscriber.source_heard = now;
}

void UdpSubscribers::unsubscribe(const Endpoint& client) {
    drop_if([&](const Subscriber& subscriber) {
        return !subscriber.is_fixed && (subscriber.target == client || subscriber.source == client);
    });
}

void UdpSubscribers::set_fixed(const std::vector<Endpoint>& targets) {
    drop_if([&](const Subscriber& subscriber) {
        return subscriber.is_fixed && std::ranges::count(targets, subscriber.target) == 0;
    });
    for (const Endpoint& target : targets) {
        const auto known = std::ranges::find(subscribers_, target, &Subscriber::target);
        if (known != subscribers_.end() && known->is_fixed) continue;
        if (!registry_.is_own_port(target)) start(target).is_fixed = true;
    }
}

void UdpSubscribers::drop_lapsed(NetClock::time_point now) {
    drop_if([&](const Subscriber& subscriber) {
        return !subscriber.is_fixed && now > subscriber.address_heard + lease;
    });
}

void UdpSubscribers::drop_strangers() {
    drop_if([&](const Subscriber& subscriber) {
        return !subscriber.is_fixed && !registry_.access.admits_datagram(subscriber.target.address);
    });
}

bool UdpSubscribers::includes(const Endpoint& target) const {
    return std::ranges::count(subscribers_, target, &Subscriber::target) > 0;
}

UdpSubscribers::Subscriber& UdpSubscribers::start(const Endpoint& target) {
    auto subscriber = std::ranges::find(subscribers_, target, &Subscriber::target);
    if (subscriber == subscribers_.end()) {
        subscriber = subscribers_.insert(subscriber, {registry_.new_id(), target, target});
    }
    const auto push = [this, target](std::span<const Message> messages) {
        for (const Message& message : messages) {
            registry_.send_datagram(target, encode_osc(with_basic_types(message)));
        }
    };
    registry_.feedback.subscribe(subscriber->id, {push, datagrams_a_tick});
    return *subscriber;
}

void UdpSubscribers::drop_if(const std::function<bool(const Subscriber&)>& condition) {
    std::erase_if(subscribers_, [&](const Subscriber& subscriber) {
        if (!condition(subscriber)) return false;
        registry_.feedback.unsubscribe(subscriber.id);
        return true;
    });
}

}  // namespace ffdn
