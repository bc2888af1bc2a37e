// Stands between the clients and the Controller, and keeps the two in step. As docs/protocol.md
// says under "Moving faders" and "Echoes":
//
// - Coming in, an echo is dropped, and every other set takes effect.
// - Going out, a subscriber is sent each value that it doesn't have. A parameter that its owner is
//   moving waits until it rests.
//
// It has no sockets and no clock. For the control thread.
#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <map>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "server/control/controller.hpp"
#include "server/net/echo_filter.hpp"

namespace ffdn {

/// Where one subscriber's messages go.
struct Outlet {
    /// Must not call back into the Feedback.
    std::function<void(std::span<const Message>)> push;
    Owner owner{};
    Dialect dialect = Dialect::osc;
    /// In one tick. The rest waits for the next.
    std::size_t most_messages = SIZE_MAX;
};

class Feedback {
public:
    explicit Feedback(Controller& controller) : controller_(controller) {}

    [[nodiscard]] bool has_room_for(ClientId client) const;
    /// Throws a Refusal unless there is.
    void check_room_for(ClientId client) const;

    /// To everything, beginning with a snapshot. That waits for one `feedback_period`, so that the
    /// sets which a client sends along with its subscription can't be taken for echoes of it.
    void subscribe(ClientId client, Outlet outlet, NetClock::time_point now);
    /// Sends a snapshot that is still waiting.
    void flush_snapshot(ClientId client, NetClock::time_point now);
    void unsubscribe(ClientId client);

    /// To the changes of one value, as OSCQuery clients ask.
    void listen(ClientId client, Outlet outlet, const Node& node);
    void ignore(ClientId client, const Node& node);

    /// Has the Controller carry out all of a packet but its echoes.
    void execute(const Sender& sender, std::vector<Message> packet, Dialect dialect,
                 NetClock::time_point now, const Controller::Done& done);
    /// Answers can be echoed, and can cross a set on the way, just as feedback can.
    void note_answers(const Sender& sender, std::span<const Message> answers,
                      NetClock::time_point now);

    void value_changed(const Node& node, bool by_fade = false);
    void tree_changed();

    /// Call it once every `feedback_period`.
    void tick(NetClock::time_point now);

private:
    /// Keeps an address from a subscriber whose owner is moving it.
    struct Hold {
        NetClock::time_point until{};
        /// A client that only repeats this set is moving nothing.
        Message last_set{};
    };

    /// Nodes go by their index in the address tree.
    struct Subscription {
        Outlet outlet;
        bool wants_everything = false;
        std::set<std::string> wanted{};
        /// The values that it doesn't have.
        std::set<std::size_t> due{};
        std::map<std::size_t, Hold> holds{};
        /// Where the last tick stopped, so that a slow outlet gets round to every node.
        std::size_t next = 0;
        bool awaits_snapshot = false;
        NetClock::time_point started{};
        NetClock::time_point last_sent{};
        EchoFilter echoes{};
    };

    /// Those that it made or gets, or else all on its machine. Some may have ended a moment ago.
    std::vector<Subscription*> subscriptions_of(const Sender& sender);
    void drop_echoes(const Sender& sender, std::vector<Message>& packet, NetClock::time_point now);
    void note_set(const Sender& sender, const Node& node, const Message& set, Dialect dialect,
                  NetClock::time_point now);
    void hold(Subscription& subscription, const Node& node, const Message& set,
              NetClock::time_point now) const;

    void add_snapshot(Subscription& subscription) const;
    void read_status();
    void note_status_told(const Message& value);
    void send_due(Subscription& subscription, NetClock::time_point now);

    Controller& controller_;
    std::map<ClientId, Subscription> subscriptions_;
    /// They are sent nothing more, but their echoes may still be on the way.
    std::deque<Subscription> ended_;
    std::map<std::size_t, Sender> last_writers_;
    /// Who makes the changes that the Controller reports at the moment.
    Sender writer_;
    std::map<std::size_t, Message> last_status_;
    std::uint64_t ticks_ = 0;
};

}  // namespace ffdn
