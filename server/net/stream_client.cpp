// A connection that speaks text or OSC, or has yet to show what it speaks.
#include <array>
#include <optional>

#include "protocol/stream.hpp"
#include "server/net/client.hpp"
#include "server/net/sockets.hpp"

namespace ffdn {
namespace {

class StreamClient final : public Client {
public:
    StreamClient(ClientRegistry& registry, TcpSocket socket, const IpAddress& peer)
        : Client(registry, peer), socket_(std::move(socket)) {}

    void read() {
        reading_ = true;
        socket_.async_read_some(asio::buffer(buffer_),
                                [this, self = shared_from_this()](SocketError error, size_t size) {
                                    reading_ = false;
                                    if (is_open()) on_read(error, {buffer_.data(), size});
                                });
    }

    void turn_away(const Refusal& refusal) override {
        write_at_once(socket_, codec_.value_or(StreamCodec(StreamKind::text)).reply({{}, refusal}));
        close();
    }

private:
    void on_read(SocketError error, std::string_view bytes) {
        at_end_ = error.failed();
        if (at_end_ && (error != asio::error::eof || hung_up_)) return close();
        if (hung_up_) return read();
        last_read_ = NetClock::now();
        if (codec_ && unread_.empty()) {
            unread_ = bytes;
        } else if (codec_) {
            // A pause told what the stream speaks while this read was under way.
            unread_ = first_bytes_ = std::string(unread_).append(bytes);
        } else {
            first_bytes_ += bytes;
            if (!identify(at_end_)) return;
        }
        resume();
    }

    /// Some OSC has no framing, and only a pause shows where it ends.
    void watch_for_pause() {
        if (std::exchange(watching_, true)) return;
        registry().loop.after(stream_pause, [this, weak = weak_from_this()] {
            const std::shared_ptr<Client> self = weak.lock();
            if (!self || !is_open()) return;
            watching_ = false;
            if (!reading_ || hung_up_) return;
            SocketError ignored;
            const bool has_paused =
                NetClock::now() >= last_read_ + stream_pause && socket_.available(ignored) == 0;
            if (!has_paused) return watch_for_pause();
            if (codec_) codec_->note_pause();
            if (codec_ || identify(true)) resume();
        });
    }

    /// Returns true once the stream has turned out to be ours.
    bool identify(bool has_paused) {
        std::optional<StreamKind> kind = identify_stream(first_bytes_, has_paused);
        if (!kind && at_end_) kind = StreamKind::text;
        if (!kind) {
            if (!reading_) read();
            if (!has_paused) watch_for_pause();
        } else if (kind == StreamKind::http) {
            serve_http(registry(), std::move(socket_), peer(), first_bytes_);
            close();
        } else if (kind == StreamKind::tls) {
            close();
        } else {
            codec_.emplace(*kind);
            unread_ = first_bytes_;
        }
        return codec_.has_value();
    }

    /// Carries out commands for one turn, then arranges for whatever comes next.
    void resume() override {
        if (!is_open() || hung_up_ || !codec_) return;
        StreamCodec& codec = *codec_;
        const NetClock::time_point turn_ends = NetClock::now() + longest_turn;
        while (!is_held_up() && has_input(codec) && NetClock::now() < turn_ends) {
            execute_next(codec);
        }
        write();
        if (is_held_up()) return;
        if (has_input(codec)) return resume_later();
        if (at_end_ || has_quit() || codec.is_broken()) return hang_up();
        if (!reading_) read();
        if (codec.awaits_pause()) watch_for_pause();
    }

    void resume_later() {
        if (std::exchange(resume_posted_, true)) return;
        registry().loop.post([this, self = shared_from_this()] {
            resume_posted_ = false;
            resume();
        });
    }

    [[nodiscard]] bool is_held_up() const { return is_waiting() || is_behind(); }
    [[nodiscard]] bool is_behind() const { return unsent_bytes() > most_unsent_bytes; }
    [[nodiscard]] std::size_t unsent_bytes() const { return queued_.size() + sending_.size(); }

    bool has_input(StreamCodec& codec) {
        // The end of the stream also ends a line.
        if (unread_.empty() && at_end_ && codec.is_text() &&
            !std::exchange(last_line_ended_, true)) {
            unread_ = "\n";
        }
        if (unread_.empty() && at_end_) codec.note_pause();
        return (!unread_.empty() || codec.has_packet()) && !has_quit() && !codec.is_broken();
    }

    void execute_next(StreamCodec& codec) {
        std::optional<std::vector<Message>> messages;
        try {
            messages = codec.read(unread_);
        } catch (const Refusal& refusal) {
            refuse_input(refusal);
        }
        if (messages) execute(std::move(*messages), codec.is_text() ? Dialect::text : Dialect::osc);
    }

    void answer(const Reply& reply) override {
        if (codec_) queued_ += codec_->reply(reply);
    }

    void push(std::span<const Message> messages) override {
        if (!codec_) return;
        for (const Message& message : messages) queued_ += codec_->pushed(message);
        write();
    }

    void write() {
        if (is_behind() && deadline() == never) set_deadline(NetClock::now() + short_patience);
        if (writing_ || unsent_bytes() == 0) return;
        if (sending_.empty()) sending_ = std::exchange(queued_, {});
        writing_ = true;
        socket_.async_write_some(asio::buffer(sending_),
                                 [this, self = shared_from_this()](SocketError error, size_t size) {
                                     writing_ = false;
                                     if (is_open()) on_written(error, size);
                                 });
    }

    void on_written(SocketError error, std::size_t size) {
        if (error) return close();
        sending_.erase(0, size);
        if (is_settled() && !is_behind()) set_deadline(never);
        resume();
    }

    /// Closing with bytes unread would reset the connection, and might lose the last replies. So
    /// it reads on until the client has closed as well.
    void hang_up() {
        registry().feedback.flush_snapshot(id(), NetClock::now());
        registry().feedback.unsubscribe(id());
        if (unsent_bytes() > 0) {
            return set_deadline(std::min(deadline(), NetClock::now() + long_patience));
        }
        if (at_end_) return close();
        hung_up_ = true;
        set_deadline(NetClock::now() + short_patience);
        SocketError ignored;
        socket_.shutdown(TcpSocket::shutdown_send, ignored);
        if (!reading_) read();
    }

    void close_socket() override { close_quietly(socket_); }

    TcpSocket socket_;
    std::optional<StreamCodec> codec_;
    std::array<char, 16384> buffer_{};
    std::string first_bytes_;
    /// Points into one of the two above.
    std::string_view unread_;
    std::string queued_;
    /// Stays untouched while a write is under way.
    std::string sending_;
    NetClock::time_point last_read_;
    bool watching_ = false;
    bool reading_ = false;
    bool writing_ = false;
    bool resume_posted_ = false;
    bool at_end_ = false;
    bool last_line_ended_ = false;
    bool hung_up_ = false;
};

}  // namespace

void serve_stream(ClientRegistry& registry, TcpSocket socket, const IpAddress& peer) {
    const auto client = std::make_shared<StreamClient>(registry, std::move(socket), peer);
    registry.add(client);
    client->read();
}

}  // namespace ffdn
