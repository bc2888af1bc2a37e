// The subscribers that get their feedback in datagrams, and how long they stay. For the control
// thread.
#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "server/net/feedback.hpp"
#include "server/net/ip_address.hpp"

namespace ffdn {

class ClientRegistry;

class UdpSubscribers {
public:
    explicit UdpSubscribers(ClientRegistry& registry) : registry_(registry) {}

    /// Renews the leases at the source's address, and says which subscriber sent the packet.
    ClientId hear_from(const Endpoint& source, NetClock::time_point now);

    /// Throws a Refusal if `target` can't subscribe. May drop a silent subscriber to make room.
    void make_room_for(const Endpoint& target, NetClock::time_point now);
    void subscribe(const Endpoint& source, const Endpoint& target, NetClock::time_point now);
    /// Ends the subscriptions that `client` made or receives.
    void unsubscribe(const Endpoint& client);

    /// These get feedback without asking, until they are no longer named here.
    void set_fixed(const std::vector<Endpoint>& targets);

    void drop_lapsed(NetClock::time_point now);
    void drop_strangers();

    [[nodiscard]] std::size_t size() const { return subscribers_.size(); }

private:
    struct Subscriber {
        ClientId id;
        Endpoint target;
        /// Where its packets come from, which for TouchOSC is not where it listens.
        Endpoint source;
        bool is_fixed = false;
        NetClock::time_point address_heard{};
        NetClock::time_point source_heard{};
    };

    [[nodiscard]] bool includes(const Endpoint& target) const;
    Subscriber& start(const Endpoint& target);
    void drop_if(const std::function<bool(const Subscriber&)>& condition);

    ClientRegistry& registry_;
    std::vector<Subscriber> subscribers_;
};

}  // namespace ffdn
