// A connection that speaks HTTP: one request after another, until an upload or an upgrade to a
// WebSocket.
#include <algorithm>
#include <cstdint>
#include <optional>
#include <stop_token>

#include "core/parameters/words.hpp"
#include "server/net/client.hpp"
#include "server/net/refusal_log.hpp"
#include "server/net/sockets.hpp"
#include "server/net/web_origin.hpp"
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
/// Other sockets get their turn after each piece of a body.
constexpr std::size_t body_piece_bytes = 65536;
/// Just after a start, all of a big show must first be read from the disk.
constexpr std::chrono::minutes longest_work_on_answer{2};
/// A large answer earns more time, but may hold a place for all of it.
constexpr std::size_t slowest_download_bytes_per_second = 200'000;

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
        parser_->body_limit(UINT64_MAX);  // Each route has its own.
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
            HttpResponse refusal = plain_response(400, "the request is malformed");
            // A browser may reset a connection that it has kept open, and has then sent nothing.
            if (parser_->got_some())
                log_response(EventKind::bad_packet, "an HTTP request", refusal);
            return write(std::move(refusal));
        }
        request.method = view(header.method_string());
        for (const auto& field : header) {
            request.headers[lower_case(view(field.name_string()))] = view(field.value());
        }
        if (is_forwarded(request)) note_proxy();
        if (auto refusal = check_request(registry(), peer(), request)) {
            // A browser has to ask once without the token, to learn that there is one.
            const bool asks_for_token = refusal->status == 401 && request.method != "POST" &&
                                        request.header("authorization").empty() &&
                                        !request.query.contains("token");
            if (!asks_for_token && refusal->status != 405) {
                log_response(EventKind::refused_sender, "an HTTP request", *refusal);
            }
            return write(std::move(*refusal));
        }
        if (request.method == "POST") return begin_upload(request);
        if (asks_for_websocket(request) && beast::websocket::is_upgrade(header)) {
            serve_websocket(registry(), std::move(socket_), peer(), request);
            return close();
        }
        set_deadline(NetClock::now() + longest_work_on_answer);
        answer_request(registry(), request, responder());
    }

    void begin_upload(const HttpRequest& request) {
        keep_alive_ = false;
        upload_path_ = request.path;
        std::optional<std::uint64_t> length;
        if (const auto given = parser_->content_length()) length = *given;
        try {
            take_upload_ = admit_upload(registry(), request, length);
        } catch (const HttpRefusal& refusal) {
            return write(response_to(refusal));
        }
        body_bytes_ = length.value_or(0);
        settle();
        set_deadline(NetClock::now() + upload_patience);
        body_.reserve(body_bytes_);
        if (equal_ignoring_case(view(parser_->get()[http::field::expect]), "100-continue")) {
            write_at_once(socket_, "HTTP/1.1 100 Continue\r\n\r\n");
        }
        gather_body();
    }

    void gather_body() {
        const std::size_t count = std::min(buffer_.size(), body_bytes_ - body_.size());
        body_.append(static_cast<const char*>(buffer_.data().data()), count);
        if (body_.size() == body_bytes_) return end_upload();
        const std::chrono::microseconds earned(count * 1'000'000 / slowest_upload_bytes_per_second);
        set_deadline(std::min(deadline() + earned, NetClock::now() + upload_patience));
        read_piece([this](SocketError error) {
            if (!error) return gather_body();
            take_upload_ = nullptr;
            write(plain_response(400, "the body is shorter than its Content-Length"));
        });
    }

    void end_upload() {
        set_deadline(NetClock::now() + longest_work_on_upload);
        std::exchange(take_upload_, nullptr)({std::move(body_), abandoned_.get_token()},
                                             responder());
        drain();
    }

    /// Replaces what is in the buffer.
    template <class Then>
    void read_piece(const Then& then) {
        buffer_.clear();
        socket_.async_read_some(
            buffer_.prepare(body_piece_bytes),
            [this, self = shared_from_this(), then](SocketError error, std::size_t count) {
                buffer_.commit(count);
                if (is_open()) then(error);
            });
    }

    /// Drops all that comes until the client hangs up. To close on unread bytes would reset the
    /// connection, and a client that is still sending would never see the answer.
    void drain() {
        draining_ = true;
        read_piece([this](SocketError error) {
            if (!error) return drain();
            draining_ = false;
            abandoned_.request_stop();
            if (has_answered_) return close();
            set_deadline(NetClock::now() + long_patience);
        });
    }

    HttpResponder responder() {
        return [this, &loop = registry().loop, weak = weak_from_this()](HttpResponse response) {
            loop.post([this, weak, response = std::move(response)]() mutable {
                if (const auto self = weak.lock(); self && is_open()) write(std::move(response));
            });
        };
    }

    void log_response(EventKind kind, std::string_view what, const HttpResponse& response) {
        log_refusal(registry(), kind, sender(), what, trimmed(response.body));
    }

    void write(HttpResponse response) {
        // An upload is HTTP's only command. A 409 only asks whether to replace a preset.
        if (!upload_path_.empty() && response.status >= 400 && response.status != 409) {
            log_response(EventKind::refused_command, "an upload to " + upload_path_, response);
        }
        set_deadline(
            NetClock::now() + long_patience +
            std::chrono::seconds(response.body.size() / slowest_download_bytes_per_second));
        place_ = std::move(response.place);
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
        // Assigning an empty string would keep the memory.
        std::string().swap(response_.body());
        place_.reset();
        if (error || (!keep_alive_ && parser_->is_done() && !draining_)) return close();
        if (keep_alive_) return read();
        has_answered_ = true;
        set_deadline(NetClock::now() + short_patience);
        socket_.shutdown(TcpSocket::shutdown_send, error);
        if (!draining_) drain();
    }

    void close_socket() override {
        take_upload_ = nullptr;
        abandoned_.request_stop();
        close_quietly(socket_);
    }

    TcpSocket socket_;
    beast::flat_buffer buffer_;
    std::unique_ptr<Parser> parser_;
    http::response<http::string_body> response_;
    std::shared_ptr<void> place_;
    bool keep_alive_ = false;
    bool draining_ = false;
    /// For the last time.
    bool has_answered_ = false;

    std::string upload_path_;
    UploadHandler take_upload_;
    std::string body_;
    std::size_t body_bytes_ = 0;
    std::stop_source abandoned_;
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
