// The daemon's control side and its clients, with no sockets and with simulated time.
#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "server/net/client_registry.hpp"
#include "tests/server/control/fake_host.hpp"

namespace ffdn::test {

/// The ways in which OSC programs reach the daemon.
enum class Link : std::uint8_t {
    /// One UDP socket for everything, as in SuperCollider.
    one_socket,
    /// It subscribes for another port than the one it sends from, as TouchOSC does.
    two_sockets,
    /// The same, but the configuration names it and it never subscribes.
    fixed_target,
    /// OSC over TCP.
    connection,
    /// It listens by WebSocket and sets by UDP, as OSCQuery clients do.
    websocket_and_udp,
};

class SimulatedNetwork : public Desk {
public:
    using Receiver = std::function<void(const Message&)>;

    /// One program's sockets.
    struct Peer {
        Link link;
        Endpoint sends_from;
        Endpoint listens_on;
        /// Called at the moment that the daemon sends.
        Receiver receive;
        ClientId connection = no_client;
        /// It subscribes with `no_echo`.
        bool says_no_echo = false;
    };

    SimulatedNetwork();

    /// `machine` is 1 for this one, or any higher number for another one.
    Peer& add_peer(Link link, int machine, Receiver receive);
    /// `addresses` are those that an OSCQuery client listens to. The others get everything.
    void subscribe(Peer& peer, const std::vector<std::string>& addresses = {});
    /// A connection is lost with that, and the next one is new.
    void unsubscribe(Peer& peer);
    /// The daemon gets these now: one message, or a bundle.
    void send(const Peer& peer, const std::vector<Message>& messages);

    /// Runs `action` when its time has come. Those of the same time run in order.
    void after(NetClock::duration delay, std::function<void()> action);
    void run_for(NetClock::duration duration);
    [[nodiscard]] NetClock::time_point now() const { return now_; }

    EventLoop loop;
    ClientRegistry registry{loop, controller, {.allow = {"127.0.0.1", "192.0.2.0/24"}}};

private:
    void tick();
    [[nodiscard]] Outlet outlet_of(Peer& peer, Owner::OtherSockets other_sockets);

    NetClock::time_point now_ = NetClock::now();
    std::multimap<NetClock::time_point, std::function<void()>> agenda_;
    std::deque<Peer> peers_;
    std::vector<FixedTarget> fixed_targets_;
};

}  // namespace ffdn::test
