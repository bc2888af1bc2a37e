#include "server/net/client.hpp"

#include <utility>

#include "server/net/refusal_log.hpp"

namespace ffdn {

Client::Client(ClientRegistry& registry, const IpAddress& peer)
    : registry_(registry),
      id_(registry.new_id()),
      peer_(peer),
      owes_token_(registry.access.needs_token(peer)),
      deadline_(owes_token_ ? NetClock::now() + long_patience : never) {}

void Client::close() {
    if (!std::exchange(open_, false)) return;
    const std::shared_ptr<Client> keep_alive = weak_from_this().lock();
    close_socket();
    registry_.feedback.unsubscribe(id_);
    registry_.remove(id_);
}

void Client::execute(std::vector<Message> messages, Dialect dialect) {
    SessionCommands session;
    try {
        session.take_from(messages, registry_.controller.tree());
        // A layout names its port whether or not it is connected by UDP.
        if (dialect == Dialect::osc) session.port.reset();
        check(session, !messages.empty());
    } catch (const Refusal& refusal) {
        if (owes_token_) {
            // Its words are not quoted, as they may be a try at the token.
            log_refusal(registry_, EventKind::refused_sender, sender(), "a command",
                        refusal.what());
        } else {
            log_refusal(registry_, sender(), session.address, refusal);
        }
        return answer({{}, refusal, session.address});
    }
    const NetClock::time_point now = NetClock::now();
    if (!owes_token_) {
        settle();
        registry_.udp_subscribers.renew(sender(), now);
    }

    waiting_ = executing_ = true;
    const auto done = [weak = weak_from_this(), session, dialect](const Reply& reply) {
        const std::shared_ptr<Client> self = weak.lock();
        if (self && self->open_) self->finish(session, dialect, reply);
    };
    registry_.feedback.execute(sender(), std::move(messages), dialect, now, done);
    executing_ = false;
}

void Client::refuse_input(const Refusal& refusal) {
    log_refusal(registry_, EventKind::bad_packet, sender(), "a message", refusal.what());
    answer({{}, refusal});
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

void Client::finish(const SessionCommands& session, Dialect dialect, const Reply& reply) {
    const NetClock::time_point now = NetClock::now();
    waiting_ = false;
    if (reply.refusal) log_refusal(registry_, sender(), reply.refused_address, *reply.refusal);
    // A client may take the answer to a later command as the sign that its snapshot is whole.
    if (reply.refusal || !reply.data.empty() || session.unsubscribe || session.quit) {
        registry_.feedback.flush_snapshot(id_, now);
    }
    registry_.feedback.note_answers(sender(), reply.data, now);
    answer(reply);
    if (!reply.refusal) {
        quit_ = session.quit;
        if (session.port) {
            const Endpoint target{peer_, *session.port};
            if (session.subscribe) {
                registry_.udp_subscribers.subscribe(sender(), target, session.no_echo, now);
            }
            if (session.unsubscribe) registry_.udp_subscribers.unsubscribe(target);
        } else if (session.subscribe && registry_.feedback.has_room_for(id_)) {
            subscribe(dialect, session.no_echo, now);
        } else if (session.unsubscribe) {
            registry_.feedback.unsubscribe(id_);
        }
    }
    // Posted, so that the next command doesn't enter the controller from within the host.
    if (!executing_) registry_.loop.post([self = shared_from_this()] { self->resume(); });
}

void Client::subscribe(Dialect dialect, bool never_echoes, NetClock::time_point now) {
    using enum Owner::OtherSockets;
    Outlet own = outlet(dialect, is_web_page() ? none : if_remote);
    own.owner.never_echoes = never_echoes;
    registry_.feedback.subscribe(id_, std::move(own), now);
    if (dialect == Dialect::text) registry_.feedback.flush_snapshot(id_, now);
}

Outlet Client::outlet(Dialect dialect, Owner::OtherSockets other_sockets) {
    return {[this](std::span<const Message> messages) { push(messages); },
            {{peer_}, other_sockets, {sender()}},
            dialect};
}

void Client::settle() {
    owes_token_ = false;
    if (!std::exchange(settled_, true)) deadline_ = never;
}

}  // namespace ffdn
