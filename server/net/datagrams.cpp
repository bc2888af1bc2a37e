#include "server/net/datagrams.hpp"

#include "protocol/osc.hpp"
#include "server/net/client_registry.hpp"
#include "server/net/refusal_log.hpp"

namespace ffdn {
namespace {

constexpr std::size_t most_waiting = 256;

Refusal too_many_answers() {
    return {ErrorCode::limit, "at most 1000 answers a second go over UDP; use TCP"};
}

}  // namespace

void Datagrams::receive(const Endpoint& source, std::string_view packet, NetClock::time_point now) {
    if (registry_.is_own_port(source)) return;
    if (!registry_.access.admits_datagram(source.address)) {
        return log_refusal(registry_, EventKind::refused_sender, {source}, "a packet",
                           registry_.access.why_turned_away(source.address));
    }
    std::vector<Message> messages;
    try {
        messages = decode_osc(packet);
    } catch (const Refusal& refusal) {
        log_refusal(registry_, EventKind::bad_packet, {source}, "a packet", refusal.what());
        return send_error(source, {}, refusal);
    }
    SessionCommands session;
    try {
        execute(source, std::move(messages), session, now);
    } catch (const Refusal& refusal) {
        refuse(source, session.address, refusal);
    }
}

void Datagrams::execute(const Endpoint& source, std::vector<Message> messages,
                        SessionCommands& session, NetClock::time_point now) {
    registry_.udp_subscribers.renew({source}, now);
    session.take_from(messages, registry_.controller.tree());
    const Endpoint target{source.address, session.port.value_or(source.port)};
    if (session.token) registry_.access.check_token(source.address, *session.token);
    if (session.subscribe) {
        const std::size_t snapshot =
            source.address.is_loopback() ? 0 : registry_.controller.tree().nodes().size();
        if (!answers_.take(source, snapshot, now)) throw too_many_answers();
        registry_.udp_subscribers.make_room_for(target, now);
    }
    if (session.must_wait && *waiting_ >= most_waiting) {
        throw Refusal(ErrorCode::limit, "256 saves and syncs are waiting already");
    }

    ++*waiting_;
    const auto done = [this, source, target, session, now,
                       waiting = std::weak_ptr(waiting_)](const Reply& reply) {
        if (waiting.expired()) return;
        --*waiting_;
        answer(source, reply, now);
        if (reply.refusal) return;
        if (session.subscribe) {
            registry_.udp_subscribers.subscribe({source}, target, session.no_echo, now);
        }
        if (session.unsubscribe || session.quit) registry_.udp_subscribers.unsubscribe(target);
    };
    registry_.feedback.execute({source}, std::move(messages), Dialect::osc, now, done);
}

void Datagrams::answer(const Endpoint& source, const Reply& reply, NetClock::time_point now) {
    if (reply.refusal) return refuse(source, reply.refused_address, *reply.refusal);
    if (reply.data.empty()) return;
    // One answer for one packet amplifies nothing, and loopback can't be forged from outside.
    const std::size_t cost = reply.data.size() - (source.address.is_loopback() ? 1 : 0);
    if (!answers_.take(source, cost, now)) {
        return refuse(source, reply.data.front().address, too_many_answers());
    }
    registry_.feedback.note_answers({source}, reply.data, now);
    for (const Message& message : reply.data) {
        send(source, with_basic_types(message));
    }
}

void Datagrams::refuse(const Endpoint& source, std::string_view address, const Refusal& refusal) {
    log_refusal(registry_, {source}, address, refusal);
    send_error(source, address, refusal);
}

void Datagrams::send_error(const Endpoint& source, std::string_view address,
                           const Refusal& refusal) {
    if (!errors_.take(source, 1, NetClock::now())) return;
    send(source, error_message(address, refusal));
}

void Datagrams::send(const Endpoint& target, const Message& message) {
    // A source that can't be reached can't be told so either.
    [[maybe_unused]] const std::error_code lost =
        registry_.send_datagram(target, encode_osc(message));
}

}  // namespace ffdn
