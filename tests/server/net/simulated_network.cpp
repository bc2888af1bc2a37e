#include "tests/server/net/simulated_network.hpp"

#include "protocol/framing.hpp"
#include "protocol/osc.hpp"
#include "server/net/address_lookup.hpp"

namespace ffdn::test {
namespace {

std::string packet_of(const std::vector<Message>& messages) {
    using namespace std::string_literals;
    if (messages.size() == 1) return encode_osc(messages.front());
    std::string bundle = "#bundle\0\0\0\0\0\0\0\0\1"s;
    for (const Message& message : messages) {
        bundle += framed(encode_osc(message), Framing::length_prefixed);
    }
    return bundle;
}

/// As it comes out of the wire, where a double has become a float.
Message as_received(const Message& message) {
    return decode_osc(encode_osc(with_basic_types(message))).at(0);
}

}  // namespace

SimulatedNetwork::SimulatedNetwork() {
    registry.send_datagram = [this](const Endpoint& target, std::string_view packet) {
        for (const Peer& peer : peers_) {
            const bool is_for_it = target == peer.listens_on || target == peer.sends_from;
            if (is_for_it) peer.receive(decode_osc(packet).at(0));
        }
        return std::error_code();
    };
    tick();
}

SimulatedNetwork::Peer& SimulatedNetwork::add_peer(Link link, int machine, Receiver receive) {
    const IpAddress address =
        look_up(machine == 1 ? "127.0.0.1" : "192.0.2." + std::to_string(machine)).front();
    const auto port = static_cast<std::uint16_t>(5000 + peers_.size());
    const auto other_port = static_cast<std::uint16_t>(port + 4000);
    return peers_.emplace_back(Peer{link,
                                    {address, port},
                                    {address, link == Link::one_socket ? port : other_port},
                                    std::move(receive),
                                    registry.new_id()});
}

void SimulatedNetwork::subscribe(Peer& peer, const std::vector<std::string>& addresses) {
    using enum Owner::OtherSockets;
    Message request{"/subscribe"};
    if (peer.link == Link::two_sockets) request.arguments.emplace_back(int{peer.listens_on.port});
    if (peer.says_no_echo) request.arguments.emplace_back(std::string("no_echo"));
    switch (peer.link) {
        case Link::one_socket:
        case Link::two_sockets: return send(peer, {request});
        case Link::fixed_target:
            fixed_targets_.push_back({peer.listens_on});
            return registry.udp_subscribers.set_fixed(fixed_targets_, now_);
        case Link::connection:
            return registry.feedback.subscribe(peer.connection, outlet_of(peer, if_remote), now_);
        case Link::websocket_and_udp:
            for (const std::string& address : addresses) {
                const Node& node = *controller.tree().at(address);
                registry.feedback.listen(peer.connection, outlet_of(peer, if_remote_or_udp), node);
                peer.receive(as_received(controller.read(node)));  // what it gets by HTTP
            }
    }
}

void SimulatedNetwork::unsubscribe(Peer& peer) {
    switch (peer.link) {
        case Link::one_socket:
        case Link::two_sockets: return send(peer, {{"/unsubscribe"}});
        case Link::fixed_target:
            std::erase_if(fixed_targets_, [&](const FixedTarget& target) {
                return target.endpoint == peer.listens_on;
            });
            return registry.udp_subscribers.set_fixed(fixed_targets_, now_);
        case Link::connection:
        case Link::websocket_and_udp:
            registry.feedback.unsubscribe(std::exchange(peer.connection, registry.new_id()));
    }
}

void SimulatedNetwork::send(const Peer& peer, const std::vector<Message>& messages) {
    if (peer.link != Link::connection) {
        return registry.datagrams.receive(peer.sends_from, packet_of(messages), now_);
    }
    const Sender sender{{peer.sends_from.address}, peer.connection};
    registry.feedback.execute(sender, messages, Dialect::osc, now_, [&](const Reply& reply) {
        registry.feedback.note_answers(sender, reply.data, now_);
        for (const Message& answer : reply.data) peer.receive(as_received(answer));
    });
}

void SimulatedNetwork::after(NetClock::duration delay, std::function<void()> action) {
    agenda_.emplace(now_ + delay, std::move(action));
}

void SimulatedNetwork::run_for(NetClock::duration duration) {
    const NetClock::time_point end = now_ + duration;
    while (agenda_.begin()->first <= end) {
        const auto next = agenda_.extract(agenda_.begin());
        now_ = next.key();
        next.mapped()();
    }
    now_ = end;
}

void SimulatedNetwork::tick() {
    registry.tick(now_);
    after(feedback_period, [this] { tick(); });
}

Outlet SimulatedNetwork::outlet_of(Peer& peer, Owner::OtherSockets other_sockets) {
    const IpAddress& address = peer.sends_from.address;
    const auto push = [&peer](std::span<const Message> messages) {
        for (const Message& message : messages) peer.receive(as_received(message));
    };
    return {
        push,
        {{address}, other_sockets, {{{address}, peer.connection}}, no_client, peer.says_no_echo}};
}

}  // namespace ffdn::test
