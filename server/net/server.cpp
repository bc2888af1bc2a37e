#include "server/net/server.hpp"

#include <algorithm>
#include <optional>
#include <stdexcept>
#include <utility>

#include "core/parameters/words.hpp"
#include "server/common/failure.hpp"
#include "server/common/log.hpp"
#include "server/net/address_lookup.hpp"
#include "server/net/client.hpp"
#include "server/net/fixed_targets.hpp"
#include "server/net/listener.hpp"
#include "server/net/zeroconf.hpp"

namespace ffdn {
namespace {

std::vector<IpAddress> addresses_for(const std::string& bind) {
    std::vector<IpAddress> addresses = look_up(bind);
    if (addresses.empty()) {
        throw std::runtime_error("can't listen on " + in_quotes(bind) +
                                 ": it is no address and no known host name");
    }
    if (addresses.front().is_unspecified()) return {look_up("0.0.0.0").front(), IpAddress{}};
    return addresses;
}

}  // namespace

struct Server::Parts {
    Parts(EventLoop& loop, Controller& controller, const ControlOptions& first_options)
        : options(first_options), registry(loop, controller, options), targets(options.feedback) {}

    /// The old sockets close only once the new ones are open.
    void listen(std::vector<IpAddress> wanted, std::uint16_t port) {
        auto opened = std::make_unique<Listener>(registry, wanted, port);
        registry.endpoints = opened->endpoints();
        listener = std::move(opened);
        addresses = std::move(wanted);
    }

    void move_to(std::vector<IpAddress> wanted, std::uint16_t port) {
        const std::uint16_t old_port = registry.endpoints.front().port;
        if (port == options.port) port = old_port;
        // On one port the new sockets may overlap the old, which must then close first.
        if (port == old_port) listener.reset();
        try {
            listen(std::move(wanted), port);
        } catch (...) {
            catch_up();
            throw;
        }
        zeroconf.reset();
    }

    /// What is left to do after new options were taken or refused. It is tried until it succeeds.
    void catch_up() noexcept {
        survive("setting up the control port", [this] {
            if (!listener) listen(addresses, registry.endpoints.front().port);
            if (!has_new_options) return;
            drop_unwanted_clients();
            announce();
            warn_of_surprises();
            has_new_options = false;
        });
    }

    void drop_unwanted_clients() {
        const bool only_loopback = registry.endpoints.front().address.is_loopback();
        registry.close_if([&](const Client& client) {
            const IpAddress& peer = client.peer();
            return !registry.access.admits_connection(peer) ||
                   (only_loopback && !peer.is_loopback()) ||
                   (has_new_token && registry.access.needs_token(peer, client.is_behind_proxy()));
        });
        has_new_token = false;
        registry.udp_subscribers.drop_strangers();
    }

    void announce() {
        const Endpoint& endpoint = registry.endpoints.front();
        if (!options.announce || endpoint.address.is_loopback()) {
            zeroconf.reset();
        } else if (!zeroconf) {
            zeroconf.emplace(registry.name, registry.endpoints);
        }
    }

    void warn_of_surprises() {
        const IpAddress& own = registry.endpoints.front().address;
        const IpAddress loopback = own.is_loopback() ? own : look_up("localhost").front();
        if ((own.is_loopback() || own.is_unspecified()) &&
            !registry.access.admits_connection(loopback)) {
            log::warning("control.allow leaves out ", loopback.text(),
                         ", so programs on this machine are turned away");
        }
    }

    void tick_targets(NetClock::time_point now) {
        registry.udp_subscribers.set_fixed(targets.poll(registry, now), now);
    }

    void tick() {
        catch_up();
        const NetClock::time_point now = NetClock::now();
        tick_targets(now);
        registry.tick(now);
    }

    ControlOptions options;
    ClientRegistry registry;
    FixedTargets targets;
    std::vector<IpAddress> addresses;
    std::unique_ptr<Listener> listener;
    std::optional<Zeroconf> zeroconf;
    bool has_new_options = false;
    bool has_new_token = false;
};

Server::Server(EventLoop& loop, Controller& controller, const ControlOptions& options,
               const std::string& name)
    : parts_(std::make_shared<Parts>(loop, controller, options)) {
    parts_->registry.name = name;
    parts_->registry.send_datagram = [&listener = parts_->listener](const Endpoint& target,
                                                                    std::string_view datagram) {
        return listener ? listener->send(target, datagram) : std::error_code();
    };
    parts_->listen(addresses_for(options.bind), options.port);
    parts_->announce();
    parts_->warn_of_surprises();
    parts_->tick_targets(NetClock::now());
    loop.every(feedback_period, [weak = std::weak_ptr(parts_)] {
        if (const std::shared_ptr<Parts> parts = weak.lock()) parts->tick();
    });
}

Server::~Server() = default;

void Server::check_address(const ControlOptions& options) {
    Listener::check_address({addresses_for(options.bind).front(), options.port});
}

void Server::reconfigure(ControlOptions options) {
    Parts& parts = *parts_;
    if (options == parts.options) return;
    Access access(options);
    FixedTargets targets(options.feedback);
    if (options.bind != parts.options.bind || options.port != parts.options.port) {
        parts.move_to(addresses_for(options.bind), options.port);
    }

    if (options.feedback != parts.options.feedback) parts.targets = std::move(targets);
    parts.has_new_token |= options.token != parts.options.token;
    parts.has_new_options = true;
    parts.registry.access = std::move(access);
    parts.options = std::move(options);
    parts.catch_up();
}

void Server::rename(const std::string& name) {
    if (parts_->registry.name == name) return;
    parts_->registry.name = name;
    parts_->zeroconf.reset();
    parts_->announce();
}

void Server::add_route(HttpRoute route) { parts_->registry.routes.push_back(std::move(route)); }

std::string Server::address() const { return parts_->registry.endpoints.front().text(); }
std::uint16_t Server::port() const { return parts_->registry.endpoints.front().port; }

}  // namespace ffdn
