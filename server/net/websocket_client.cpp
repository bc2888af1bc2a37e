// OSCQuery's WebSocket: binary frames hold OSC packets, and text frames hold JSON commands.
#include <deque>

#include "protocol/osc.hpp"
#include "protocol/oscquery.hpp"
#include "server/net/client.hpp"
#include "server/net/sockets.hpp"
#include "server/net/web_origin.hpp"

// After sockets.hpp, which has the <utility> that Asio 1.74 forgets.
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/websocket/stream.hpp>

namespace ffdn {
namespace {

namespace beast = boost::beast;

class WebSocketClient final : public Client {
public:
    WebSocketClient(ClientRegistry& registry, TcpSocket socket, const IpAddress& peer)
        : Client(registry, peer), stream_(std::move(socket)) {}

    void accept(const HttpRequest& request) {
        settle();
        if (is_forwarded(request)) note_proxy();
        is_web_page_ = request.headers.contains("origin");
        stream_.read_message_max(largest_packet_bytes);
        stream_.auto_fragment(false);
        beast::websocket::request_type upgrade(beast::http::verb::get, "/", 11);
        for (const auto& [name, value] : request.headers) upgrade.set(name, value);
        stream_.async_accept(upgrade, [this, self = shared_from_this()](SocketError error) {
            if (error) return close();
            writing_ = false;
            write();
            resume();
        });
    }

    void path_changed(const std::string& address) override {
        send({format_query_command({"PATH_CHANGED", address}), false});
    }

private:
    struct Frame {
        std::string bytes;
        bool is_binary;
    };

    void resume() override {
        if (!is_open() || is_waiting() || reading_ || unsent_bytes_ > most_unsent_bytes) return;
        if (has_quit()) {
            if (unsent_.empty()) close();
            return;
        }
        reading_ = true;
        stream_.async_read(buffer_, [this, self = shared_from_this()](SocketError error, size_t) {
            reading_ = false;
            if (error || !is_open()) return close();
            on_frame({static_cast<const char*>(buffer_.data().data()), buffer_.size()});
            buffer_.clear();
            resume();
        });
    }

    void on_frame(std::string_view frame) {
        try {
            if (stream_.got_binary()) {
                execute(decode_osc(frame), Dialect::osc);
            } else if (const auto command = parse_query_command(frame)) {
                on_command(*command);
            }
        } catch (const Refusal& refusal) {
            refuse_input(refusal);
        }
    }

    /// Clients send commands of their own invention, and listen to triggers and containers.
    void on_command(const QueryCommand& command) {
        const Node* node = registry().controller.tree().find(command.data);
        if (node == nullptr || !node->has_value()) return;
        if (command.name == "LISTEN") {
            registry().feedback.check_room_for(id());
            // HOST_INFO tells such a client to set by UDP.
            registry().feedback.listen(
                id(), outlet(Dialect::osc, Owner::OtherSockets::if_remote_or_udp), *node);
        } else if (command.name == "IGNORE") {
            registry().feedback.ignore(id(), *node);
        }
    }

    void answer(const Reply& reply) override {
        if (!reply.refusal) return push(reply.data);
        send({encode_osc(error_message(reply.refused_address, *reply.refusal)), true});
    }

    /// In the types that the tree declares, where a switch is T or F.
    void push(std::span<const Message> messages) override {
        for (const Message& message : messages) {
            const bool is_switch = std::holds_alternative<bool>(message.arguments.front());
            send({encode_osc(is_switch ? message : with_basic_types(message)), true});
        }
    }

    void send(Frame frame) {
        unsent_bytes_ += frame.bytes.size();
        unsent_.push_back(std::move(frame));
        if (unsent_bytes_ > most_unsent_bytes && deadline() == never) {
            set_deadline(NetClock::now() + short_patience);
        }
        write();
    }

    void write() {
        if (writing_ || unsent_.empty()) return;
        writing_ = true;
        stream_.binary(unsent_.front().is_binary);
        stream_.async_write(asio::buffer(unsent_.front().bytes),
                            [this, self = shared_from_this()](SocketError error, std::size_t) {
                                if (error || !is_open()) return close();
                                on_written();
                            });
    }

    void on_written() {
        writing_ = false;
        unsent_bytes_ -= unsent_.front().bytes.size();
        unsent_.pop_front();
        if (unsent_bytes_ <= most_unsent_bytes) set_deadline(never);
        write();
        resume();
    }

    void close_socket() override { close_quietly(stream_.next_layer()); }

    [[nodiscard]] bool is_web_page() const override { return is_web_page_; }

    /// Without compression, which no frame here is long enough to gain from.
    beast::websocket::stream<TcpSocket, false> stream_;
    beast::flat_buffer buffer_;
    std::deque<Frame> unsent_;
    std::size_t unsent_bytes_ = 0;
    bool is_web_page_ = false;
    bool reading_ = false;
    /// The handshake is the first write.
    bool writing_ = true;
};

}  // namespace

void serve_websocket(ClientRegistry& registry, TcpSocket socket, const IpAddress& peer,
                     const HttpRequest& request) {
    const auto client = std::make_shared<WebSocketClient>(registry, std::move(socket), peer);
    registry.add(client);
    client->accept(request);
}

}  // namespace ffdn
