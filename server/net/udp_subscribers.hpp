// The subscribers that get their feedback in datagrams, and how long they stay. For the control
// thread.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "protocol/ip_address.hpp"
#include "server/net/feedback.hpp"

namespace ffdn {

class ClientRegistry;

struct FixedTarget {
    Endpoint endpoint;
    /// The machines that hear it: one, unless it is a broadcast or multicast address.
    Subnet listeners{endpoint.address};
};

class UdpSubscribers {
public:
    explicit UdpSubscribers(ClientRegistry& registry) : registry_(registry) {}

    /// Renews the leases at the sender's address.
    void renew(const Sender& sender, NetClock::time_point now);

    /// Throws a Refusal if `target` can't subscribe. May drop a silent subscriber to make room.
    void make_room_for(const Endpoint& target, NetClock::time_point now);
    void subscribe(const Sender& source, const Endpoint& target, bool never_echoes,
                   NetClock::time_point now);
    /// Ends the subscriptions that `client` made or receives.
    void unsubscribe(const Endpoint& client);

    /// These get feedback without asking, until they are no longer named here.
    void set_fixed(const std::vector<FixedTarget>& targets, NetClock::time_point now);

    /// Drops those that have lapsed, and brings up to date those that can be reached again.
    void tick(NetClock::time_point now);
    void drop_strangers();

    [[nodiscard]] std::size_t size() const { return subscribers_.size(); }

private:
    enum class Route : std::uint8_t { works, fails, works_again };

    struct Subscriber {
        ClientId id;
        Endpoint target;
        /// What it subscribed by, which for TouchOSC is not where it listens.
        Sender source{target};
        Subnet listeners{target.address};
        bool never_echoes = false;
        bool is_fixed = false;
        Route route = Route::works;
        bool warned = false;
        NetClock::time_point address_heard{};
        NetClock::time_point source_heard{};
    };

    [[nodiscard]] bool includes(const Endpoint& target) const;
    Subscriber& find_or_add(const Endpoint& target);
    void start(const Subscriber& subscriber, NetClock::time_point now);
    void push(const Endpoint& target, std::span<const Message> messages);
    void drop_if(const std::function<bool(const Subscriber&)>& condition);

    ClientRegistry& registry_;
    std::vector<Subscriber> subscribers_;
};

}  // namespace ffdn
