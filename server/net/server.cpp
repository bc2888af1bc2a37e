#include "server/net/server.hpp"

#include <algorithm>
#include <optional>
#include <stdexcept>
#include <utility>

#include "core/parameters/words.hpp"
#include "server/log.hpp"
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

    void listen(const std::vector<IpAddress>& wanted, std::uint16_t port) {
        registry.endpoints = listener.emplace(registry, wanted, port).endpoints();
        addresses = wanted;
    }

    /// The old sockets must close first, since the new ones may overlap them.
    void move_to(const std::vector<IpAddress>& wanted, std::uint16_t port) {
        const std::uint16_t old_port = registry.endpoints.front().port;
        try {
            listen(wanted, port == options.port ? old_port : port);
        } catch (const std::runtime_error&) {
            listen(addresses, old_port);
            throw;
        }
        zeroconf.reset();
    }

    void announce() {
        const Endpoint& endpoint = registry.endpoints.front();
        if (!options.announce || endpoint.address.is_loopback()) {
            zeroconf.reset();
        } else if (!zeroconf) {
            zeroconf.emplace(registry.name, endpoint.port);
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
        for (const Endpoint& target : targets.poll(NetClock::now())) {
            if (registry.is_own_port(target)) {
                log::warning("the feedback target ", target.text(), " is the daemon itself");
            } else if (own.is_loopback() && !target.address.is_loopback()) {
                log::warning("the feedback target ", target.text(),
                             " can't be reached from loopback; set control.bind to 0.0.0.0");
            }
        }
    }

    void tick() {
        const NetClock::time_point now = NetClock::now();
        registry.udp_subscribers.set_fixed(targets.poll(now));
        registry.tick(now);
    }

    ControlOptions options;
    ClientRegistry registry;
    FixedTargets targets;
    std::vector<IpAddress> addresses;
    std::optional<Listener> listener;
    std::optional<Zeroconf> zeroconf;
};

Server::Server(EventLoop& loop, Controller& controller, const ControlOptions& options,
               const std::string& name)
    : parts_(std::make_shared<Parts>(loop, controller, options)) {
    parts_->registry.name = name;
    parts_->registry.send_datagram = [&listener = parts_->listener](const Endpoint& target,
                                                                    std::string_view datagram) {
        if (listener) listener->send(target, datagram);
    };
    parts_->listen(addresses_for(options.bind), options.port);
    parts_->announce();
    parts_->warn_of_surprises();
    loop.every(feedback_period, [weak = std::weak_ptr(parts_)] {
        if (const std::shared_ptr<Parts> parts = weak.lock()) parts->tick();
    });
}

Server::~Server() = default;

void Server::reconfigure(const ControlOptions& options) {
    Parts& parts = *parts_;
    if (options == parts.options) return;
    Access access(options);
    FixedTargets targets(options.feedback);
    if (options.bind != parts.options.bind || options.port != parts.options.port) {
        parts.move_to(addresses_for(options.bind), options.port);
    }

    const ControlOptions old = std::exchange(parts.options, options);
    if (options.feedback != old.feedback) parts.targets = std::move(targets);
    ClientRegistry& registry = parts.registry;
    registry.access = std::move(access);
    const bool only_loopback = registry.endpoints.front().address.is_loopback();
    registry.close_if([&](const Client& client) {
        const IpAddress& peer = client.peer();
        return !registry.access.admits_connection(peer) || (only_loopback && !peer.is_loopback()) ||
               (options.token != old.token && registry.access.needs_token(peer));
    });
    registry.udp_subscribers.drop_strangers();
    parts.announce();
    parts.warn_of_surprises();
}

void Server::add_route(HttpRoute route) { parts_->registry.routes.push_back(std::move(route)); }

std::string Server::address() const { return parts_->registry.endpoints.front().text(); }
std::uint16_t Server::port() const { return parts_->registry.endpoints.front().port; }

}  // namespace ffdn
