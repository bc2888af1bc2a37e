#include "protocol/framing.hpp"

#include <algorithm>
#include <utility>

#include "protocol/big_endian.hpp"
#include "protocol/osc.hpp"
#include "protocol/text.hpp"

namespace ffdn {
namespace {

using namespace std::string_view_literals;

// RFC 1055.
constexpr char slip_end = '\xc0';
constexpr char slip_escape = '\xdb';
constexpr char escaped_end = '\xdc';
constexpr char escaped_escape = '\xdd';

constexpr char tls_handshake = '\x16';
constexpr std::size_t prefix_bytes = 4;

[[noreturn]] void refuse_size() {
    throw Refusal(ErrorCode::limit, "an OSC packet is at most 65536 bytes");
}

bool starts_like_http(std::string_view bytes) {
    const auto methods = {"GET "sv,    "HEAD "sv,    "POST "sv,    "PUT "sv,  "PATCH "sv,
                          "DELETE "sv, "OPTIONS "sv, "CONNECT "sv, "TRACE "sv};
    return std::ranges::any_of(methods, [&](std::string_view method) {
        if (!bytes.starts_with(method)) return false;
        const std::string_view target = bytes.substr(method.size());
        return target.find_first_of("/?*") == 0 || target.starts_with("http:");
    });
}

bool starts_with_slip_packet(std::string_view bytes) {
    try {
        const std::optional<std::string> packet = PacketReader(Framing::slip).read(bytes);
        if (packet) decode_osc(*packet);
        return packet.has_value();
    } catch (const Refusal&) {
        return false;
    }
}

/// liblo's SLIP has no END in front, so it starts as unframed OSC does. An END byte alone proves
/// nothing, since it is also how the floats from -2 to -8 start.
std::optional<StreamKind> identify_osc(std::string_view bytes, bool has_paused) {
    if (starts_with_slip_packet(bytes)) return StreamKind::slip;
    const bool must_decide = has_paused || bytes.size() > 2 * largest_packet_bytes;
    try {
        const std::optional<std::size_t> size = measure_osc(bytes, has_paused);
        if (size == bytes.size() && has_paused) return StreamKind::unframed;
        if (size && bytes.find_first_of("/#", *size) == size) {
            // With an escape in it, the packet may be a longer one in SLIP.
            const std::string_view packet = bytes.substr(0, *size);
            const bool has_escape =
                packet.find("\xdb\xdc") != packet.npos || packet.find("\xdb\xdd") != packet.npos;
            if (!has_escape || must_decide) return StreamKind::unframed;
        }
        // The first packet may be still on its way.
        if (!size && !bytes.ends_with(slip_end) && bytes.size() <= 2 * largest_packet_bytes) {
            return std::nullopt;
        }
    } catch (const Refusal&) {  // NOLINT(bugprone-empty-catch): the reader will refuse it again
    }
    if (!must_decide) return std::nullopt;
    return bytes.find(slip_end) != bytes.npos ? StreamKind::slip : StreamKind::unframed;
}

}  // namespace

std::optional<StreamKind> identify_stream(std::string_view first_bytes, bool has_paused) {
    if (first_bytes.empty()) return std::nullopt;
    const char first = first_bytes.front();
    // No line starts with a control character, and an absurd length deserves the answer for that.
    if (static_cast<unsigned char>(first) < '\t') return StreamKind::length_prefixed;
    if (first == '\x7f' || first_bytes.starts_with("\xff\xff")) return StreamKind::length_prefixed;
    if (first == slip_end) return StreamKind::slip;
    // A web page can make a browser send these two, so neither may ever be read as commands.
    if (first == tls_handshake) return StreamKind::tls;
    if (starts_like_http(first_bytes)) return StreamKind::http;

    // OSC with nothing in front starts as text does, until its address ends.
    const std::size_t mark = first_bytes.find_first_of("\0\n\r;"sv);
    if (mark == first_bytes.npos) {
        if (first_bytes.size() > longest_line_bytes) return StreamKind::text;
        return std::nullopt;
    }
    const bool osc = first_bytes[mark] == '\0' && (first == '/' || first == '#');
    return osc ? identify_osc(first_bytes, has_paused) : StreamKind::text;
}

std::optional<std::string> PacketReader::read(std::string_view& bytes) {
    if (framing_ == Framing::none) return read_unframed(bytes);
    return framing_ == Framing::slip ? read_slip(bytes) : read_length_prefixed(bytes);
}

std::string PacketReader::take_after_pause() {
    may_be_whole_ = false;
    return std::exchange(partial_, {});
}

std::optional<std::string> PacketReader::read_unframed(std::string_view& bytes) {
    if (partial_.empty() && bytes.starts_with(slip_end)) {
        framing_ = Framing::slip;
        return read_slip(bytes);
    }
    may_be_whole_ = false;
    const std::size_t held = partial_.size();
    if (held > 0) partial_ += bytes;
    const std::string_view stream = held > 0 ? partial_ : bytes;
    if (const std::optional<std::size_t> size = measure_osc(stream, false)) {
        std::string packet(stream.substr(0, *size));
        bytes.remove_prefix(*size - held);
        partial_.clear();
        return packet;
    }
    if (held == 0) partial_ = bytes;
    bytes = {};
    may_be_whole_ = measure_osc(partial_, true).has_value();
    return std::nullopt;
}

std::optional<std::string> PacketReader::read_length_prefixed(std::string_view& bytes) {
    const auto fill_to = [&](std::size_t size) {
        const std::string_view more = bytes.substr(0, size - std::min(size, partial_.size()));
        partial_ += more;
        bytes.remove_prefix(more.size());
        return partial_.size() >= size;
    };
    while (fill_to(prefix_bytes)) {
        const std::size_t length = read_big_endian<std::uint32_t>(partial_);
        if (length > largest_packet_bytes) refuse_size();
        if (!fill_to(prefix_bytes + length)) break;
        std::string packet = std::exchange(partial_, {}).substr(prefix_bytes);
        if (!packet.empty()) return packet;
    }
    return std::nullopt;
}

std::optional<std::string> PacketReader::read_slip(std::string_view& bytes) {
    while (!bytes.empty()) {
        const char byte = bytes.front();
        bytes.remove_prefix(1);
        if (std::exchange(escaped_, false)) {
            if (byte != escaped_end && byte != escaped_escape) {
                throw Refusal(ErrorCode::type, "not a SLIP stream: it has an unknown escape");
            }
            partial_ += byte == escaped_end ? slip_end : slip_escape;
        } else if (byte == slip_escape) {
            escaped_ = true;
        } else if (byte != slip_end) {
            partial_ += byte;
        } else if (!partial_.empty()) {
            return std::exchange(partial_, {});
        }
        if (partial_.size() > largest_packet_bytes) refuse_size();
    }
    return std::nullopt;
}

std::string framed(std::string_view packet, Framing framing) {
    if (framing == Framing::none) return std::string(packet);
    std::string frame;
    if (framing == Framing::length_prefixed) {
        append_big_endian(frame, static_cast<std::uint32_t>(packet.size()));
        return frame.append(packet);
    }
    frame += slip_end;
    for (const char byte : packet) {
        if (byte == slip_end || byte == slip_escape) {
            frame += {slip_escape, byte == slip_end ? escaped_end : escaped_escape};
        } else {
            frame += byte;
        }
    }
    return frame + slip_end;
}

}  // namespace ffdn
