#include "server/net/feedback.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/parameters/values.hpp"
#include "protocol/pattern.hpp"
#include "server/control/arguments.hpp"
#include "server/control/status.hpp"

namespace ffdn {
namespace {

constexpr int ticks_between_meters = 3;
/// A fader that has sent no new value for this long is at rest.
constexpr std::chrono::milliseconds fader_rest{300};
/// A value that was sent this shortly before a set came in may have reached the client after it.
constexpr std::chrono::milliseconds longest_round_trip{500};
/// Enough for the patterns that faders send. Past it, their senders are told like anyone else.
constexpr std::size_t pattern_budget = 10'000;

/// Whether a control that sent `set` shows the value that its address has.
bool shows_true_value(const Controller& controller, const Node& node, const Message& set) {
    const Message truth = controller.read(node);
    if (fingerprint(set.arguments) == fingerprint(truth.arguments)) return true;
    try {
        if (node.role == Role::value) {
            return value_from(set, *node.parameter) == value_from(truth, *node.parameter);
        }
        // A fader's position is rounded on the way to the value and back.
        return node.role == Role::norm &&
               std::abs(number_from(set, node.name()) - number_from(truth, node.name())) < 1e-6;
    } catch (const Refusal&) {
        return false;
    }
}

std::vector<const Node*> nodes_set_by(const Message& message, const AddressTree& tree,
                                      std::size_t& budget) {
    if (message.arguments.empty()) return {};
    std::vector<const Node*> nodes;
    try {
        nodes = is_pattern(message.address) ? tree.match(message.address, budget)
                                            : std::vector{tree.find(message.address)};
    } catch (const Refusal&) {
        return {};
    }
    // No fader moves the scene, so its sender is told of it like anyone else.
    std::erase_if(nodes, [](const Node* node) {
        return node == nullptr || !node->is_writable() || node->role == Role::scene;
    });
    return nodes;
}

}  // namespace

bool Feedback::has_room_for(ClientId client) const {
    return subscriptions_.size() < most_subscribers || subscriptions_.contains(client);
}

void Feedback::check_room_for(ClientId client) const {
    if (!has_room_for(client)) throw Refusal(ErrorCode::limit, "there are 64 subscribers already");
}

void Feedback::subscribe(ClientId client, Outlet outlet, NetClock::time_point now) {
    Subscription& subscription = subscriptions_[client];
    // A socket that comes back may still be echoing what it was sent before it left.
    const auto earlier = std::ranges::find_if(ended_, [&](const Subscription& ended) {
        return ended.outlet.owner.sockets.front() == outlet.owner.sockets.front();
    });
    if (earlier != ended_.end()) {
        subscription.echoes = std::move(earlier->echoes);
        subscription.last_sent = earlier->last_sent;
        ended_.erase(earlier);
    }
    subscription.outlet = std::move(outlet);
    subscription.wants_everything = true;
    // Subscribing again and again must not put the snapshot off for ever.
    if (!std::exchange(subscription.awaits_snapshot, true)) subscription.started = now;
}

void Feedback::flush_snapshot(ClientId client, NetClock::time_point now) {
    const auto found = subscriptions_.find(client);
    if (found != subscriptions_.end() && found->second.awaits_snapshot) {
        send_due(found->second, now);
    }
}

void Feedback::unsubscribe(ClientId client) {
    auto removed = subscriptions_.extract(client);
    if (removed.empty()) return;
    if (ended_.size() == most_subscribers) ended_.pop_front();
    ended_.push_back(std::move(removed.mapped()));
}

void Feedback::listen(ClientId client, Outlet outlet, const Node& node) {
    Subscription& subscription = subscriptions_[client];
    outlet.owner.never_echoes = subscription.outlet.owner.never_echoes;
    subscription.outlet = std::move(outlet);
    subscription.wanted.insert(node.address);
}

void Feedback::ignore(ClientId client, const Node& node) {
    const auto found = subscriptions_.find(client);
    if (found == subscriptions_.end()) return;
    Subscription& subscription = found->second;
    subscription.wanted.erase(node.address);
    if (subscription.wanted.empty() && !subscription.wants_everything) unsubscribe(client);
}

// Coming in.

void Feedback::execute(const Sender& sender, std::vector<Message> packet, Dialect dialect,
                       NetClock::time_point now, const Controller::Done& done) {
    // Text needs no check: its pushed lines start with a mark, and the reader drops those.
    if (dialect == Dialect::osc) drop_echoes(sender, packet, now);
    writer_ = sender;
    controller_.execute(packet, dialect, done, sender.name());
    // Refused sets count too, since their controls show a value that the daemon doesn't have.
    std::size_t budget = pattern_budget;
    for (const Message& message : packet) {
        for (const Node* node : nodes_set_by(message, controller_.tree(), budget)) {
            note_set(sender, *node, message, dialect, now);
        }
    }
    writer_ = {};
}

std::vector<Feedback::Subscription*> Feedback::subscriptions_of(const Sender& sender) {
    std::vector<Subscription*> own, neighbours;
    const auto consider = [&](Subscription& subscription) {
        const Owner& owner = subscription.outlet.owner;
        if (owner.has_socket(sender)) own.push_back(&subscription);
        if (owner.shares_machine_with(sender)) neighbours.push_back(&subscription);
    };
    for (auto& [client, subscription] : subscriptions_) consider(subscription);
    std::ranges::for_each(ended_, consider);
    return own.empty() ? neighbours : own;
}

void Feedback::drop_echoes(const Sender& sender, std::vector<Message>& packet,
                           NetClock::time_point now) {
    std::vector<Subscription*> doubted = subscriptions_of(sender);
    std::erase_if(doubted,
                  [](const Subscription* each) { return each->outlet.owner.never_echoes; });
    if (doubted.empty()) return;

    const auto is_new = [&](const Message& message) {
        return std::ranges::none_of(doubted, [&](const Subscription* each) {
            const auto sent = each->echoes.sent_since(message.address, now - longest_echo_delay);
            return std::ranges::count(sent, fingerprint(message.arguments)) > 0;
        });
    };
    const bool has_new_value = std::ranges::any_of(packet, is_new);
    std::erase_if(packet, [&](const Message& message) {
        const Node* node = controller_.tree().at(message.address);
        if (message.arguments.empty() || node == nullptr || !node->has_value()) return false;
        const IncomingSet set{
            .message = message,
            .sender = sender,
            .time = now,
            .is_read_only = !node->is_writable(),
            .is_switch = node->parameter != nullptr && node->parameter->kind == Kind::toggle,
            .is_present_value = shows_true_value(controller_, *node, message),
            .looks_meant = has_new_value || last_writers_[node->index] == sender};
        bool is_echo = false;
        for (Subscription* each : doubted) {
            if (!each->echoes.is_echo(set, each->outlet.owner.is(sender))) continue;
            is_echo = true;
            // Should it have been meant after all, its control is put right.
            if (!set.is_read_only && !set.is_present_value) each->due.insert(node->index);
        }
        return is_echo;
    });
}

void Feedback::note_set(const Sender& sender, const Node& node, const Message& set, Dialect dialect,
                        NetClock::time_point now) {
    last_writers_[node.index] = sender;
    const std::string truth = fingerprint(controller_.read(node).arguments);
    const std::vector<Subscription*> subscriptions = subscriptions_of(sender);
    for (Subscription* subscription : subscriptions) {
        const Owner& owner = subscription->outlet.owner;
        if (!owner.is(sender)) continue;
        hold(*subscription, node, set, now);
        const auto sent = subscription->echoes.sent_since(node.address, now - longest_round_trip);
        const bool is_stale = !shows_true_value(controller_, node, set) ||
                              std::ranges::count(sent, truth) < std::ssize(sent);
        // OSC controls go by the exact address, so `/decay` moves no fader on `/reverb/decay`.
        const bool is_same_address = dialect == Dialect::text || set.address == node.address;
        if (is_stale) {
            subscription->due.insert(node.index);
        } else if (is_same_address && owner.has_socket(sender) && subscriptions.size() == 1) {
            subscription->due.erase(node.index);
        }
    }
}

/// A control may send to one address of a parameter and listen to another, so all of them wait.
void Feedback::hold(Subscription& subscription, const Node& node, const Message& set,
                    NetClock::time_point now) const {
    if (std::exchange(subscription.holds[node.index].last_set, set) == set) return;
    const auto hold_view = [&](const Node* view) {
        if (view != nullptr) subscription.holds[view->index].until = now + fader_rest;
    };
    const Views& views = controller_.tree().views(node.reverb, node.parameter);
    for (const Node* view : {&node, views.value, views.norm}) hold_view(view);
    if (node.role != Role::band) std::ranges::for_each(views.bands, hold_view);
}

void Feedback::note_answers(const Sender& sender, std::span<const Message> answers,
                            NetClock::time_point now) {
    if (answers.empty()) return;
    if (!subscriptions_.empty())
        std::ranges::for_each(answers, [this](const Message& answer) { note_status_told(answer); });
    for (Subscription* subscription : subscriptions_of(sender)) {
        if (!subscription->outlet.owner.is(sender)) continue;
        for (const Message& answer : answers) subscription->echoes.note_answer(answer, sender, now);
    }
}

// Going out.

void Feedback::value_changed(const Node& node, bool by_fade) {
    last_writers_[node.index] = by_fade ? Sender{} : writer_;
    for (auto& [client, subscription] : subscriptions_) subscription.due.insert(node.index);
}

void Feedback::tree_changed() {
    last_writers_.clear();
    last_status_.clear();
    for (auto& [client, subscription] : subscriptions_) {
        subscription.due.clear();
        subscription.holds.clear();
        add_snapshot(subscription);
    }
}

void Feedback::tick(NetClock::time_point now) {
    std::erase_if(ended_, [&](const Subscription& subscription) {
        return now > subscription.last_sent + longest_echo_delay;
    });
    if (!subscriptions_.empty() && ++ticks_ % ticks_between_meters == 0) read_status();
    for (auto& [client, subscription] : subscriptions_) {
        if (subscription.awaits_snapshot && now < subscription.started + feedback_period) continue;
        send_due(subscription, now);
    }
}

void Feedback::add_snapshot(Subscription& subscription) const {
    for (const Node& node : controller_.tree().nodes()) {
        if (node.has_value()) subscription.due.insert(subscription.due.end(), node.index);
    }
}

void Feedback::read_status() {
    for (const Node& node : controller_.tree().nodes()) {
        if (node.role != Role::status || node.status->flow == Flow::never) continue;
        const Message value = controller_.read(node);
        const bool changed = std::exchange(last_status_[node.index], value) != value;
        if (changed || node.status->flow == Flow::steady) value_changed(node);
    }
}

/// The status is only sampled. One that changes and changes back between two samples would leave
/// whoever was told of it meanwhile on the wrong value, so then the next sample counts as a change.
void Feedback::note_status_told(const Message& value) {
    const Node* node = controller_.tree().at(value.address);
    const auto sample = node != nullptr ? last_status_.find(node->index) : last_status_.end();
    if (sample != last_status_.end() && sample->second != value) last_status_.erase(sample);
}

void Feedback::send_due(Subscription& subscription, NetClock::time_point now) {
    const AddressTree& tree = controller_.tree();
    std::vector<Message> messages;
    const auto send = [&](const Node& node) {
        messages.push_back(controller_.read(node));
        if (node.role == Role::status) note_status_told(messages.back());
        subscription.echoes.note_feedback(messages.back(), last_writers_[node.index], now);
    };
    if (std::exchange(subscription.awaits_snapshot, false)) {
        add_snapshot(subscription);
        // A read-only value goes first, so a client that echoes it is known before it can do harm.
        if (subscription.outlet.dialect == Dialect::osc) {
            const Node& label = *tree.views(0, nullptr).text;
            send(label);
            subscription.due.erase(label.index);
        }
    }
    std::erase_if(subscription.holds, [&](const auto& hold) { return now >= hold.second.until; });

    std::set<std::size_t>& due = subscription.due;
    auto next = due.lower_bound(std::exchange(subscription.next, 0));
    for (std::size_t left = due.size(); left > 0; --left) {
        if (next == due.end()) next = due.begin();
        if (messages.size() >= subscription.outlet.most_messages) {
            subscription.next = *next;
            break;
        }
        if (subscription.holds.contains(*next)) {
            ++next;
            continue;
        }
        const Node& node = tree.nodes()[*next];
        if (subscription.wants_everything || subscription.wanted.contains(node.address)) send(node);
        next = due.erase(next);
    }
    if (messages.empty()) return;
    subscription.last_sent = now;
    subscription.outlet.push(messages);
}

}  // namespace ffdn
