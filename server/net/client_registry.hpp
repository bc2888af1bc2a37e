// What all clients of the control port share, and the list of those that are connected. It has no
// sockets. For the control thread.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <system_error>
#include <vector>

#include "server/control/controller.hpp"
#include "server/net/access.hpp"
#include "server/net/datagrams.hpp"
#include "server/net/event_loop.hpp"
#include "server/net/feedback.hpp"
#include "server/net/http.hpp"
#include "server/net/udp_subscribers.hpp"

namespace ffdn {

class Client;

class ClientRegistry final : public Observer {
public:
    ClientRegistry(EventLoop& event_loop, Controller& the_controller,
                   const ControlOptions& options);
    ~ClientRegistry() override;
    ClientRegistry(const ClientRegistry&) = delete;
    ClientRegistry& operator=(const ClientRegistry&) = delete;

    EventLoop& loop;
    Controller& controller;
    Access access;
    Feedback feedback{controller};
    UdpSubscribers udp_subscribers{*this};
    Datagrams datagrams{*this};
    std::vector<HttpRoute> routes;
    std::string name;
    /// Where the daemon listens.
    std::vector<Endpoint> endpoints;
    /// Drops what can't be sent at once. The error is for a target that can't be reached.
    std::function<std::error_code(const Endpoint&, std::string_view)> send_datagram;

    ClientId new_id() { return ++last_id_; }
    bool is_own_port(const Endpoint& endpoint);

    /// Throws a Refusal if there is no place for a connection. May close an idle one to make room.
    void make_room_for(const IpAddress& peer);
    void add(const std::shared_ptr<Client>& client);
    void remove(ClientId client) { clients_.erase(client); }
    void close_if(const std::function<bool(const Client&)>& condition);

    void tick(NetClock::time_point now);

    void value_changed(const Node& node, bool by_fade) override;
    void presets_changed() override;
    void scenes_changed() override;
    void tree_changed() override;
    [[nodiscard]] std::size_t client_count() const override;

private:
    void path_changed(const std::string& address);

    /// From the oldest to the newest.
    std::map<ClientId, std::shared_ptr<Client>> clients_;
    ClientId last_id_ = no_client;
};

}  // namespace ffdn
