#include "server/net/client.hpp"

#include <utility>

namespace ffdn {

Client::Client(ClientRegistry& registry, const IpAddress& peer)
    : registry_(registry),
      id_(registry.new_id()),
      peer_(peer),
      owes_token_(registry.access.needs_token(peer)),
      deadline_(owes_token_ ? NetClock::now() + long_patience : never) {}

void Client::close() {
    if (!std::exchange(open_, false)) return;
    const std::shared_ptr<Client> keep_alive = shared_from_this();
    close_socket();
    registry_.feedback.unsubscribe(id_);
    registry_.remove(id_);
}

void Client::execute(std::vector<Message> messages, Dialect dialect) {
    const bool is_osc = dialect == Dialect::osc;
    if (is_osc && registry_.feedback.is_echo(id_, messages, NetClock::now())) return;
    SessionCommands session;
    try {
        session.take_from(messages, registry_.controller.tree());
        // A layout names its port whether or not it is connected by UDP.
        if (is_osc) session.port.reset();
        check(session, !messages.empty());
    } catch (const Refusal& refusal) {
        return answer({{}, refusal, session.address});
    }
    if (!owes_token_) settle();

    waiting_ = executing_ = true;
    registry_.controller.execute(messages, dialect, id_,
                                 [weak = weak_from_this(), session](const Reply& reply) {
                                     const std::shared_ptr<Client> self = weak.lock();
                                     if (self && self->open_) self->finish(session, reply);
                                 });
    executing_ = false;
}

void Client::check(const SessionCommands& session, bool has_commands) {
    if (session.token) registry_.access.check_token(peer_, *session.token);
    owes_token_ = owes_token_ && !session.token && registry_.access.needs_token(peer_);
    if (owes_token_ && (has_commands || session.subscribe || session.unsubscribe)) {
        throw Refusal(ErrorCode::denied, "give the token first: auth TOKEN");
    }
    if (session.subscribe && session.port) {
        registry_.udp_subscribers.make_room_for({peer_, *session.port}, NetClock::now());
    } else if (session.subscribe) {
        registry_.feedback.check_room_for(id_);
    }
}

void Client::finish(const SessionCommands& session, const Reply& reply) {
    waiting_ = false;
    answer(reply);
    if (!reply.refusal) {
        quit_ = session.quit;
        if (session.port) {
            const Endpoint target{peer_, *session.port};
            if (session.subscribe)
                registry_.udp_subscribers.subscribe(target, target, NetClock::now());
            if (session.unsubscribe) registry_.udp_subscribers.unsubscribe(target);
        } else if (session.subscribe && registry_.feedback.has_room_for(id_)) {
            registry_.feedback.subscribe(id_, outlet());
            registry_.feedback.flush(id_, NetClock::now());
        } else if (session.unsubscribe) {
            registry_.feedback.unsubscribe(id_);
        }
    }
    // Posted, so that the next command doesn't enter the controller from within the host.
    if (!executing_) registry_.loop.post([self = shared_from_this()] { self->resume(); });
}

Outlet Client::outlet() {
    return {[this](std::span<const Message> messages) { push(messages); }};
}

void Client::settle() {
    owes_token_ = false;
    if (!std::exchange(settled_, true)) deadline_ = never;
}

}  // namespace ffdn
