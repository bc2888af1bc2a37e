#include "server/net/client_registry.hpp"

#include <algorithm>

#include "server/net/client.hpp"

namespace ffdn {

ClientRegistry::ClientRegistry(EventLoop& event_loop, Controller& the_controller,
                               const ControlOptions& options)
    : loop(event_loop), controller(the_controller), access(options) {
    controller.observe(this);
}

ClientRegistry::~ClientRegistry() {
    controller.observe(nullptr);
    close_if([](const Client&) { return true; });
}

bool ClientRegistry::is_own_port(const Endpoint& endpoint) {
    return std::ranges::any_of(endpoints, [&](const Endpoint& own) {
        return own == endpoint || (own.port == endpoint.port && own.address.is_unspecified() &&
                                   access.is_this_machine(endpoint.address));
    });
}

void ClientRegistry::make_room_for(const IpAddress& peer) {
    const auto is_neighbour = [&](const auto& entry) { return entry.second->peer() == peer; };
    const std::size_t neighbours = std::ranges::count_if(clients_, is_neighbour);
    const bool has_its_share =
        neighbours >= most_clients_of_another_machine && !access.is_this_machine(peer);
    if (!has_its_share && clients_.size() < most_clients) return;

    const char* rule = has_its_share ? "another machine has at most 64 connections"
                                     : "the daemon takes at most 256 connections";
    const auto idle = std::ranges::find_if(clients_, [&](const auto& entry) {
        return !entry.second->is_settled() && (!has_its_share || is_neighbour(entry));
    });
    if (idle == clients_.end()) throw Refusal(ErrorCode::limit, rule);
    idle->second->turn_away({ErrorCode::limit, std::string(rule) + ", and this one was idle"});
}

void ClientRegistry::add(const std::shared_ptr<Client>& client) { clients_[client->id()] = client; }

void ClientRegistry::close_if(const std::function<bool(const Client&)>& condition) {
    for (auto next = clients_.begin(); next != clients_.end();) {
        // Closing takes it off the list.
        Client& client = *(next++)->second;
        if (condition(client)) client.close();
    }
}

void ClientRegistry::tick(NetClock::time_point now) {
    close_if([&](const Client& client) { return now > client.deadline(); });
    udp_subscribers.tick(now);
    feedback.tick(now);
}

void ClientRegistry::value_changed(const Node& node, bool by_fade) {
    feedback.value_changed(node, by_fade);
}

void ClientRegistry::presets_changed() {
    for (std::size_t reverb = 0; reverb < controller.reverbs().size(); ++reverb) {
        path_changed(controller.tree().views(reverb, nullptr).value->address);
    }
}

void ClientRegistry::scenes_changed() { path_changed(controller.tree().scene().address); }

void ClientRegistry::tree_changed() {
    feedback.tree_changed();
    path_changed("/");
}

std::size_t ClientRegistry::client_count() const {
    return clients_.size() + udp_subscribers.size();
}

void ClientRegistry::path_changed(const std::string& address) {
    for (const auto& [id, client] : clients_) client->path_changed(address);
}

}  // namespace ffdn
