// Keeps subscribers up to date: a snapshot, then merged changes and meters. It has no sockets and
// no timer. For the control thread.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "server/control/controller.hpp"
#include "server/net/echo_guard.hpp"

namespace ffdn {

/// Where one subscriber's messages go.
struct Outlet {
    /// Must not call back into the Feedback.
    std::function<void(std::span<const Message>)> push;
    /// In one tick. The rest waits for the next.
    std::size_t most_messages = SIZE_MAX;
};

class Feedback {
public:
    explicit Feedback(const Controller& controller) : controller_(controller) {}

    [[nodiscard]] bool has_room_for(ClientId client) const;
    /// Throws a Refusal unless there is.
    void check_room_for(ClientId client) const;

    /// To everything, beginning with a snapshot.
    void subscribe(ClientId client, Outlet outlet);
    void unsubscribe(ClientId client);

    /// To the changes of one value, as OSCQuery clients ask.
    void listen(ClientId client, Outlet outlet, const Node& node);
    void ignore(ClientId client, const Node& node);

    /// The changes that count as this client's may be another program's at its address. So it
    /// hears of them after all, but only once they pause, when they can't drag a fader back.
    void doubt(ClientId client, NetClock::time_point now);

    /// Whether a packet only repeats feedback, and is to be dropped.
    bool is_echo(ClientId client, std::span<const Message> packet, NetClock::time_point now);

    void value_changed(const Node& node, ClientId knower) { knowers_[node.index] = knower; }
    void tree_changed();

    /// Call it once every `feedback_period`.
    void tick(NetClock::time_point now);

    /// Sends a new subscriber its snapshot without waiting for the tick.
    void flush(ClientId client, NetClock::time_point now);

private:
    /// Indices into the address tree.
    using Nodes = std::set<std::size_t>;

    struct Subscription {
        Outlet outlet;
        bool wants_everything = false;
        std::set<std::string> wanted{};
        Nodes due{};
        /// Where the last tick stopped, so that a slow outlet gets round to every node.
        std::size_t next = 0;
        Nodes doubted{};
        NetClock::time_point doubt_ends{};
        EchoGuard echoes{};
    };

    void add_snapshot(Subscription& subscription) const;
    void read_status();
    void share_changes(ClientId client, Subscription& subscription, NetClock::time_point now) const;
    void send_due(Subscription& subscription, NetClock::time_point now) const;

    const Controller& controller_;
    std::map<ClientId, Subscription> subscriptions_;
    /// The nodes that changed since the last tick, each with the client that knows it already.
    std::map<std::size_t, ClientId> knowers_;
    std::map<std::size_t, Message> last_status_;
    std::uint64_t ticks_ = 0;
};

}  // namespace ffdn
