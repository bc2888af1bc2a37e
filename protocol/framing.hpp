// What a TCP stream carries, and where its OSC packets begin and end. No sockets; any one thread.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace ffdn {

enum class StreamKind : std::uint8_t { text, length_prefixed, slip, unframed, http, tls };

/// Tells from a stream's first bytes. Nothing means that it takes more of them; a stream that ends
/// before then is text. `has_paused` says that the sender has stopped for now, so that OSC which no
/// SLIP END has followed is unframed.
std::optional<StreamKind> identify_stream(std::string_view first_bytes, bool has_paused = false);

enum class Framing : std::uint8_t { length_prefixed, slip, none };

/// Cuts a stream, which may arrive in any pieces, into packets.
class PacketReader {
public:
    explicit PacketReader(Framing framing) : framing_(framing) {}

    /// Consumes `bytes` up to the end of the next packet and returns that, or consumes them all and
    /// returns nothing. Throws a Refusal for a packet that is too large, wrongly escaped or of no
    /// clear size, after which the stream can't be trusted.
    std::optional<std::string> read(std::string_view& bytes);

    /// Whether it holds an unframed packet that may be whole, or may go on: a bundle has no end
    /// mark.
    [[nodiscard]] bool awaits_pause() const { return may_be_whole_; }
    /// Takes that packet as whole.
    std::string take_after_pause();

    /// A stream that seemed unframed turns out to be SLIP if its first END was only late.
    [[nodiscard]] Framing framing() const { return framing_; }

private:
    std::optional<std::string> read_unframed(std::string_view& bytes);
    std::optional<std::string> read_length_prefixed(std::string_view& bytes);
    std::optional<std::string> read_slip(std::string_view& bytes);

    Framing framing_;
    bool escaped_ = false;
    bool may_be_whole_ = false;
    std::string partial_;
};

/// SLIP gets an END at both ends, which readers of either form accept.
std::string framed(std::string_view packet, Framing framing);

}  // namespace ffdn
