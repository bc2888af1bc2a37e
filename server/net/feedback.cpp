#include "server/net/feedback.hpp"

#include <utility>

#include "server/control/status.hpp"

namespace ffdn {
namespace {

constexpr int ticks_between_meters = 3;
constexpr std::chrono::milliseconds pause_of_a_fader{300};

}  // namespace

bool Feedback::has_room_for(ClientId client) const {
    return subscriptions_.size() < most_subscribers || subscriptions_.contains(client);
}

void Feedback::check_room_for(ClientId client) const {
    if (!has_room_for(client)) throw Refusal(ErrorCode::limit, "there are 64 subscribers already");
}

void Feedback::subscribe(ClientId client, Outlet outlet) {
    Subscription& subscription = subscriptions_[client];
    subscription.outlet = std::move(outlet);
    subscription.wants_everything = true;
    add_snapshot(subscription);
}

void Feedback::unsubscribe(ClientId client) { subscriptions_.erase(client); }

void Feedback::listen(ClientId client, Outlet outlet, const Node& node) {
    Subscription& subscription = subscriptions_[client];
    subscription.outlet = std::move(outlet);
    subscription.wanted.insert(node.address);
}

void Feedback::ignore(ClientId client, const Node& node) {
    const auto found = subscriptions_.find(client);
    if (found == subscriptions_.end()) return;
    Subscription& subscription = found->second;
    subscription.wanted.erase(node.address);
    if (subscription.wanted.empty() && !subscription.wants_everything) subscriptions_.erase(found);
}

void Feedback::doubt(ClientId client, NetClock::time_point now) {
    const auto found = subscriptions_.find(client);
    if (found != subscriptions_.end()) found->second.doubt_ends = now + pause_of_a_fader;
}

bool Feedback::is_echo(ClientId client, std::span<const Message> packet, NetClock::time_point now) {
    const auto found = subscriptions_.find(client);
    return found != subscriptions_.end() && packet.size() == 1 &&
           found->second.echoes.is_echo(packet.front(), now);
}

void Feedback::tree_changed() {
    knowers_.clear();
    last_status_.clear();
    for (auto& [client, subscription] : subscriptions_) add_snapshot(subscription);
}

void Feedback::tick(NetClock::time_point now) {
    if (!subscriptions_.empty() && ++ticks_ % ticks_between_meters == 0) read_status();
    for (auto& [client, subscription] : subscriptions_) {
        share_changes(client, subscription, now);
        send_due(subscription, now);
    }
    knowers_.clear();
}

void Feedback::flush(ClientId client, NetClock::time_point now) {
    const auto found = subscriptions_.find(client);
    if (found != subscriptions_.end()) send_due(found->second, now);
}

void Feedback::add_snapshot(Subscription& subscription) const {
    subscription.due.clear();
    subscription.doubted.clear();
    for (const Node& node : controller_.tree().nodes()) {
        const bool wanted =
            subscription.wants_everything || subscription.wanted.contains(node.address);
        if (wanted && node.has_value()) subscription.due.insert(node.index);
    }
}

void Feedback::read_status() {
    for (const Node& node : controller_.tree().nodes()) {
        if (node.role != Role::status || node.status->flow == Flow::never) continue;
        const Message value = controller_.read(node);
        const bool changed = std::exchange(last_status_[node.index], value) != value;
        if (changed || node.status->flow == Flow::steady) value_changed(node, no_client);
    }
}

void Feedback::share_changes(ClientId client, Subscription& subscription,
                             NetClock::time_point now) const {
    const bool in_doubt = subscription.doubt_ends != NetClock::time_point();
    for (const auto& [index, knower] : knowers_) {
        const std::string& address = controller_.tree().nodes()[index].address;
        if (!subscription.wants_everything && !subscription.wanted.contains(address)) continue;
        if (knower != client) {
            subscription.due.insert(index);
        } else if (in_doubt) {
            subscription.doubted.insert(index);
        }
    }
    if (in_doubt && now >= subscription.doubt_ends) {
        subscription.due.insert(subscription.doubted.begin(), subscription.doubted.end());
        subscription.doubted.clear();
        subscription.doubt_ends = {};
    }
}

void Feedback::send_due(Subscription& subscription, NetClock::time_point now) const {
    Nodes& due = subscription.due;
    std::vector<Message> messages;
    while (!due.empty() && messages.size() < subscription.outlet.most_messages) {
        auto next = due.lower_bound(subscription.next);
        if (next == due.end()) next = due.begin();
        subscription.next = *next;
        messages.push_back(controller_.read(controller_.tree().nodes()[*next]));
        subscription.echoes.note_sent(messages.back(), now);
        due.erase(next);
    }
    if (due.empty()) subscription.next = 0;
    if (!messages.empty()) subscription.outlet.push(messages);
}

}  // namespace ffdn
