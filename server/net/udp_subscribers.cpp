#include "server/net/udp_subscribers.hpp"

#include <algorithm>
#include <utility>

#include "protocol/osc.hpp"
#include "server/common/log.hpp"
#include "server/net/client_registry.hpp"

namespace ffdn {
namespace {

constexpr std::chrono::minutes lease{10};
constexpr std::chrono::minutes silence_that_yields_a_place{1};
/// A socket's default buffer holds about 250 small datagrams.
constexpr std::size_t datagrams_a_tick = 128;

}  // namespace

void UdpSubscribers::renew(const Sender& sender, NetClock::time_point now) {
    for (Subscriber& subscriber : subscribers_) {
        if (!subscriber.target.address.is_same_host(sender.endpoint.address)) continue;
        subscriber.address_heard = now;
        if (subscriber.source == sender || subscriber.target == sender.endpoint) {
            subscriber.source_heard = now;
        }
    }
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

void UdpSubscribers::subscribe(const Sender& source, const Endpoint& target, bool never_echoes,
                               NetClock::time_point now) {
    // The last place may have gone while the rest of its bundle waited for a sync.
    if (!includes(target) && !registry_.feedback.has_room_for(no_client)) return;
    Subscriber& subscriber = find_or_add(target);
    subscriber.source = source;
    subscriber.never_echoes = never_echoes;
    subscriber.address_heard = subscriber.source_heard = now;
    start(subscriber, now);
}

void UdpSubscribers::unsubscribe(const Endpoint& client) {
    drop_if([&](const Subscriber& subscriber) {
        return !subscriber.is_fixed &&
               (subscriber.target == client || subscriber.source.endpoint == client);
    });
}

void UdpSubscribers::set_fixed(const std::vector<FixedTarget>& targets, NetClock::time_point now) {
    drop_if([&](const Subscriber& subscriber) {
        return subscriber.is_fixed &&
               std::ranges::count(targets, subscriber.target, &FixedTarget::endpoint) == 0;
    });
    for (const FixedTarget& target : targets) {
        Subscriber& subscriber = find_or_add(target.endpoint);
        if (std::exchange(subscriber.is_fixed, true)) continue;
        subscriber.listeners = target.listeners;
        start(subscriber, now);
    }
}

void UdpSubscribers::tick(NetClock::time_point now) {
    drop_if([&](const Subscriber& subscriber) {
        return !subscriber.is_fixed && now > subscriber.address_heard + lease;
    });
    for (Subscriber& subscriber : subscribers_) {
        if (subscriber.route != Route::works_again) continue;
        subscriber.route = Route::works;
        start(subscriber, now);
    }
}

void UdpSubscribers::drop_strangers() {
    drop_if([&](const Subscriber& subscriber) {
        return !subscriber.is_fixed && !registry_.access.admits_datagram(subscriber.target.address);
    });
}

bool UdpSubscribers::includes(const Endpoint& target) const {
    return std::ranges::count(subscribers_, target, &Subscriber::target) > 0;
}

UdpSubscribers::Subscriber& UdpSubscribers::find_or_add(const Endpoint& target) {
    const auto found = std::ranges::find(subscribers_, target, &Subscriber::target);
    if (found != subscribers_.end()) return *found;
    return subscribers_.emplace_back(Subscriber{registry_.new_id(), target});
}

void UdpSubscribers::start(const Subscriber& subscriber, NetClock::time_point now) {
    Owner owner{.addresses = subscriber.listeners,
                .sockets = {{subscriber.target}},
                .subscribed_by = subscriber.source.connection,
                .never_echoes = subscriber.never_echoes};
    if (subscriber.source.connection == no_client) owner.sockets.push_back(subscriber.source);
    if (subscriber.is_fixed) owner.other_sockets = Owner::OtherSockets::if_remote_or_udp;
    const auto send = [this, target = subscriber.target](std::span<const Message> messages) {
        push(target, messages);
    };
    registry_.feedback.subscribe(subscriber.id,
                                 {send, std::move(owner), Dialect::osc, datagrams_a_tick}, now);
}

void UdpSubscribers::push(const Endpoint& target, std::span<const Message> messages) {
    Subscriber& subscriber = *std::ranges::find(subscribers_, target, &Subscriber::target);
    std::error_code error;
    for (const Message& message : messages) {
        error = registry_.send_datagram(target, encode_osc(with_basic_types(message)));
        if (error) break;
    }
    if (error) {
        subscriber.route = Route::fails;
        if (subscriber.is_fixed && !std::exchange(subscriber.warned, true)) {
            log::warning("can't send to the feedback target ", target.text(), ": ", error.message(),
                         "; still trying");
        }
    } else if (subscriber.route == Route::fails) {
        subscriber.route = Route::works_again;
    }
}

void UdpSubscribers::drop_if(const std::function<bool(const Subscriber&)>& condition) {
    std::erase_if(subscribers_, [&](const Subscriber& subscriber) {
        if (!condition(subscriber)) return false;
        registry_.feedback.unsubscribe(subscriber.id);
        return true;
    });
}

}  // namespace ffdn
