// A connection that speaks HTTP: one request after another, or an upgrade to a WebSocket.
#include <optional>

#include "core/parameters/words.hpp"
#include "server/net/client.hpp"
#include "server/net/sockets.hpp"
#include "server/net/website.hpp"

// After sockets.hpp, which has the <utility> that Asio 1.74 forgets.
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/empty_body.hpp>
#include <boost/beast/http/read.hpp>
#include <boost/beast/http/string_body.hpp>
#include <boost/beast/http/write.hpp>
#include <boost/beast/websocket/rfc6455.hpp>

namespace ffdn {
namespace {

namespace beast = boost::beast;
namespace http = beast::http;

constexpr std::size_t largest_header_bytes = 16384;

std::string_view view(beast::string_view text) { return {text.data(), text.size()}; }

class HttpClient final : public Client {
public:
    HttpClient(ClientRegistry& registry, TcpSocket socket, const IpAddress& peer,
               std::string_view first_bytes)
        : Client(registry, peer), socket_(std::move(socket)) {
        buffer_.commit(asio::buffer_copy(buffer_.prepare(first_bytes.size()),
                                         asio::buffer(first_bytes.data(), first_bytes.size())));
    }

    void read() {
        set_deadline(NetClock::now() + long_patience);
        parser_ = std::make_unique<Parser>();
        parser_->header_limit(largest_header_bytes);
        http::async_read_header(socket_, buffer_, *parser_,
                                [this, self = shared_from_this()](SocketError error, std::size_t) {
                                    if (is_open()) on_request(error);
                                });
    }

private:
    using Parser = http::request_parser<http::empty_body>;

    void on_request(SocketError error) {
        if (error == http::error::end_of_stream) return close();
        const auto& header = parser_->get();
        keep_alive_ = !error && parser_->is_done() && header.keep_alive();
        if (error == http::error::header_limit) {
            return write(plain_response(431, "a request's header is at most 16384 bytes"));
        }
        HttpRequest request{.path{}, .client = peer().text()};
        if (error || !read_target(view(header.target()), request)) {
            return write(plain_response(400, "the request is malformed"));
        }
        for (const auto& field : header) {
            request.headers[lower_case(view(field.name_string()))] = view(field.value());
        }
        if (auto refusal = check_request(registry(), peer(), request))
            return write(std::move(*refusal));
        if (header.method() != http::verb::get && header.method() != http::verb::head) {
            HttpResponse refusal = plain_response(405, "only GET and HEAD are served");
            refusal.headers.emplace_back("Allow", "GET, HEAD");
            return write(std::move(refusal));
        }
        if (beast::websocket::is_upgrade(header)) {
            serve_websocket(registry(), std::move(socket_), peer(), request);
            return close();
        }
        answer_request(registry(), request, responder());
    }

    HttpResponder responder() {
        return [this, &loop = registry().loop, weak = weak_from_this()](HttpResponse response) {
            loop.post([this, weak, response = std::move(response)]() mutable {
                if (const auto self = weak.lock(); self && is_open()) write(std::move(response));
            });
        };
    }

    void write(HttpResponse response) {
        response_ = {};
        response_.result(response.status);
        response_.keep_alive(keep_alive_);
        response_.set(http::field::content_type, response.content_type);
        response_.set(http::field::cache_control, "no-store");
        response_.set("X-Content-Type-Options", "nosniff");
        response_.set("X-Frame-Options", "DENY");
        for (const auto& [name, value] : response.headers) response_.set(name, value);
        if (response.status != 204) response_.content_length(response.body.size());
        if (parser_->get().method() != http::verb::head)
            response_.body() = std::move(response.body);
        http::async_write(socket_, response_,
                          [this, self = shared_from_this()](SocketError error, std::size_t) {
                              if (is_open()) on_written(error);
                          });
    }

    void on_written(SocketError error) {
        response_ = {};
        if (error || !keep_alive_) return close();
        read();
    }

    void close_socket() override { close_quietly(socket_); }

    TcpSocket socket_;
    beast::flat_buffer buffer_;
    std::unique_ptr<Parser> parser_;
    http::response<http::string_body> response_;
    bool keep_alive_ = false;
};

}  // namespace

void serve_http(ClientRegistry& registry, TcpSocket socket, const IpAddress& peer,
                std::string_view first_bytes) {
    const auto client =
        std::make_shared<HttpClient>(registry, std::move(socket), peer, first_bytes);
    registry.add(client);
    client->read();
}

}  // namespace ffdn
