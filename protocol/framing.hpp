// What a TCP stream carries, and where its OSC packets begin and end. No sockets; any one thread.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace ffdn {

enum class StreamKind : std::uint8_t { text, length_prefixed, slip, http, tls };

/// Tells from a stream's first bytes. Nothing means that it takes more of them; a stream that ends
/// before then is text.
std::optional<StreamKind> identify_stream(std::string_view first_bytes);

enum class Framing : std::uint8_t { length_prefixed, slip };

/// Cuts a stream, which may arrive in any pieces, into packets.
class PacketReader {
public:
    explicit PacketReader(Framing framing) : framing_(framing) {}

    /// Consumes `bytes` up to the end of the next packet and returns that, or consumes them all and
    /// returns nothing. Throws a Refusal for a packet that is too large or wrongly escaped, after
    /// which the stream can't be trusted.
    std::optional<std::string> read(std::string_view& bytes);

private:
    std::optional<std::string> read_length_prefixed(std::string_view& bytes);
    std::optional<std::string> read_slip(std::string_view& bytes);

    Framing framing_;
    bool escaped_ = false;
    std::string partial_;
};

/// SLIP gets an END at both ends, which readers of either form accept.
std::string framed(std::string_view packet, Framing framing);

}  // namespace ffdn
