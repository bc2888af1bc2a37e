#include "server/net/listener.hpp"

#include <stdexcept>

#include "protocol/text.hpp"
#include "server/common/failure.hpp"
#include "server/net/refusal_log.hpp"
#include "server/net/sockets.hpp"
#include "server/net/udp_port.hpp"

// After sockets.hpp, which has the <utility> that Asio 1.74 forgets.
#include <boost/asio/ip/udp.hpp>
#include <boost/asio/ip/v6_only.hpp>
#include <netinet/tcp.h>

namespace ffdn {
namespace {

using asio::ip::tcp;
using asio::ip::udp;

constexpr int most_tries_for_a_free_port = 50;
constexpr int udp_buffer_bytes = 1 << 20;

asio::ip::address to_asio(const IpAddress& address) {
    const asio::ip::address_v6 v6(address.bytes, address.scope);
    if (address.is_v4()) return asio::ip::make_address_v4(asio::ip::v4_mapped, v6);
    return v6;
}

template <class AsioEndpoint>
Endpoint from_asio(const AsioEndpoint& endpoint) {
    return {IpAddress::of(endpoint.data()).value_or(IpAddress{}), endpoint.port()};
}

/// Replies go out at once, and a client that left without a word is noticed within two minutes.
void tune(TcpSocket& socket) {
    const auto set = [&](int level, int option, int value) {
        setsockopt(socket.native_handle(), level, option, &value, sizeof value);
    };
    set(IPPROTO_TCP, TCP_NODELAY, 1);
    set(SOL_SOCKET, SO_KEEPALIVE, 1);
    set(IPPROTO_TCP, TCP_KEEPIDLE, 60);
    set(IPPROTO_TCP, TCP_KEEPINTVL, 10);
    set(IPPROTO_TCP, TCP_KEEPCNT, 5);
    SocketError ignored;
    socket.non_blocking(true, ignored);
}

std::string explain(const Endpoint& endpoint, const SocketError& error) {
    const std::string start = "can't listen on " + endpoint.text() + ": ";
    if (error == asio::error::address_in_use) {
        return start + "the port is in use; is ffdnd running already? Choose another with --port";
    }
    if (error.value() == EADDRNOTAVAIL) return start + "this machine has no such address";
    if (error == asio::error::access_denied) return start + "ports below 1024 need privileges";
    return start + error.message();
}

}  // namespace

/// The two sockets at one address.
class Listener::Sockets : public std::enable_shared_from_this<Sockets> {
public:
    Sockets(ClientRegistry& registry, const Endpoint& endpoint)
        : registry_(registry), acceptor_(registry.loop.context()), udp_(registry.loop.context()) {
        const tcp::endpoint wanted(to_asio(endpoint.address), endpoint.port);
        acceptor_.open(wanted.protocol());
        udp_.open(udp::endpoint(wanted.address(), 0).protocol());
        if (!endpoint.address.is_v4()) {
            acceptor_.set_option(asio::ip::v6_only(true));
            udp_.set_option(asio::ip::v6_only(true));
        }
        acceptor_.set_option(asio::socket_base::reuse_address(true));
        acceptor_.bind(wanted);
        acceptor_.listen();
        endpoint_ = from_asio(acceptor_.local_endpoint());
        udp_.bind({wanted.address(), endpoint_.port});
        port_ = std::make_unique<UdpPort>(udp_.native_handle(), endpoint.address);
        udp_.set_option(asio::socket_base::broadcast(true));
        udp_.set_option(asio::socket_base::receive_buffer_size(udp_buffer_bytes));
        udp_.set_option(asio::socket_base::send_buffer_size(udp_buffer_bytes));
    }

    [[nodiscard]] const Endpoint& endpoint() const { return endpoint_; }

    void accept() {
        acceptor_.async_accept(accepted_, caller_, [self = shared_from_this()](SocketError error) {
            if (self->acceptor_.is_open()) self->on_connection(error);
        });
    }

    void receive() {
        udp_.async_wait(asio::socket_base::wait_read, [self = shared_from_this()](SocketError) {
            if (self->udp_.is_open()) self->on_datagrams();
        });
    }

    std::error_code send(const Endpoint& target, std::string_view datagram) {
        return port_->send(target, datagram);
    }

    void close() {
        SocketError ignored;
        acceptor_.close(ignored);
        udp_.close(ignored);
    }

private:
    void on_connection(SocketError error) {
        if (!error) {
            survive("taking a connection",
                    [this] { admit(std::move(accepted_), from_asio(caller_).address); });
            return retry_until_done("listening", [this] { accept(); });
        }
        // With no descriptor left, trying again at once would only spin.
        registry_.loop.after(std::chrono::milliseconds(100), [self = shared_from_this()] {
            if (self->acceptor_.is_open()) self->accept();
        });
    }

    void admit(TcpSocket socket, const IpAddress& peer) {
        const auto log_turned_away = [&](std::string_view cause) {
            log_refusal(registry_, EventKind::refused_sender, {{peer}, registry_.new_id()},
                        "a connection", cause);
        };
        if (!registry_.access.admits_connection(peer)) {
            return log_turned_away(registry_.access.why_turned_away(peer));
        }
        tune(socket);
        try {
            registry_.make_room_for(peer);
        } catch (const Refusal& refusal) {
            log_turned_away(refusal.what());
            return write_at_once(socket, format_reply({{}, refusal}));
        }
        serve_stream(registry_, std::move(socket), peer);
    }

    /// All UDP clients share this socket, so its turn is longer.
    void on_datagrams() {
        const NetClock::time_point turn_ends = NetClock::now() + 4 * longest_turn;
        while (const std::optional<Datagram> datagram = port_->receive()) {
            survive("serving a client", [&] {
                registry_.datagrams.receive(datagram->source, datagram->bytes, NetClock::now());
            });
            if (NetClock::now() > turn_ends) break;
        }
        retry_until_done("listening", [this] { receive(); });
    }

    ClientRegistry& registry_;
    Endpoint endpoint_;
    asio::basic_socket_acceptor<tcp, Executor> acceptor_;
    TcpSocket accepted_{acceptor_.get_executor()};
    tcp::endpoint caller_;
    asio::basic_datagram_socket<udp, Executor> udp_;
    std::unique_ptr<UdpPort> port_;
};

Listener::Listener(ClientRegistry& registry, const std::vector<IpAddress>& addresses,
                   std::uint16_t port) {
    for (int tries = 1; sockets_.empty(); ++tries) {
        Endpoint endpoint{{}, port};
        try {
            open(registry, addresses, endpoint);
        } catch (const boost::system::system_error& failure) {
            sockets_.clear();
            // A port that was free for TCP at one address may be taken for UDP, or at another.
            const bool unlucky = port == 0 && failure.code() == asio::error::address_in_use;
            if (unlucky && tries < most_tries_for_a_free_port) continue;
            throw std::runtime_error(explain(endpoint, failure.code()));
        }
    }
    try {
        for (const auto& sockets : sockets_) {
            sockets->accept();
            sockets->receive();
        }
    } catch (...) {
        // Those that are waiting already would keep the port for good.
        for (const auto& sockets : sockets_) sockets->close();
        throw;
    }
}

void Listener::check_address(const Endpoint& endpoint) {
    asio::io_context context;
    udp::socket probe(context);
    const udp::endpoint any_port(to_asio(endpoint.address), 0);
    SocketError error;
    probe.open(any_port.protocol(), error);
    if (!error) probe.bind(any_port, error);
    if (error) throw std::runtime_error(explain(endpoint, error));
}

void Listener::open(ClientRegistry& registry, const std::vector<IpAddress>& addresses,
                    Endpoint& endpoint) {
    for (const IpAddress& address : addresses) {
        endpoint.address = address;
        try {
            endpoint =
                sockets_.emplace_back(std::make_shared<Sockets>(registry, endpoint))->endpoint();
        } catch (const boost::system::system_error& failure) {
            const int cause = failure.code().value();
            if (sockets_.empty() || (cause != EADDRNOTAVAIL && cause != EAFNOSUPPORT)) throw;
        }
    }
}

Listener::~Listener() {
    for (const auto& sockets : sockets_) sockets->close();
}

std::vector<Endpoint> Listener::endpoints() const {
    std::vector<Endpoint> endpoints;
    endpoints.reserve(sockets_.size());
    for (const auto& sockets : sockets_) endpoints.push_back(sockets->endpoint());
    return endpoints;
}

std::error_code Listener::send(const Endpoint& target, std::string_view datagram) {
    for (const auto& sockets : sockets_) {
        if (sockets->endpoint().address.is_v4() == target.address.is_v4()) {
            return sockets->send(target, datagram);
        }
    }
    return std::make_error_code(std::errc::address_family_not_supported);
}

}  // namespace ffdn
