#include "protocol/stream.hpp"

#include <utility>

#include "protocol/osc.hpp"

namespace ffdn {
namespace {

/// To answer one of our own lines would keep a client that echoes them talking for ever.
bool is_our_own(const Message& line) {
    if (line.address == "OK") return line.arguments.empty();
    if (line.arguments.size() < 2) return false;
    return line.address == "ERR" ||
           (line.address == "*" && std::get<std::string>(line.arguments.front()).starts_with('/'));
}

Framing framing_of(StreamKind kind) {
    if (kind == StreamKind::unframed) return Framing::none;
    return kind == StreamKind::slip ? Framing::slip : Framing::length_prefixed;
}

}  // namespace

StreamCodec::StreamCodec(StreamKind kind)
    : is_text_(kind == StreamKind::text), packets_(framing_of(kind)) {}

std::optional<std::vector<Message>> StreamCodec::read(std::string_view& bytes) {
    if (is_text_) {
        while (std::optional<Message> line = lines_.read(bytes)) {
            if (!is_our_own(*line)) return std::vector{std::move(*line)};
        }
        return std::nullopt;
    }
    if (const auto packet = std::exchange(whole_packet_, std::nullopt)) return decode_osc(*packet);
    broken_ = true;
    const std::optional<std::string> packet = packets_.read(bytes);
    broken_ = false;
    return packet ? std::optional(decode_osc(*packet)) : std::nullopt;
}

void StreamCodec::note_pause() {
    if (packets_.awaits_pause()) whole_packet_ = packets_.take_after_pause();
}

std::string StreamCodec::reply(const Reply& reply) const {
    if (is_text_) return format_reply(reply);
    if (reply.refusal) return pushed(error_message(reply.refused_address, *reply.refusal));
    std::string bytes;
    for (const Message& message : reply.data) bytes += pushed(message);
    return bytes;
}

std::string StreamCodec::pushed(const Message& message) const {
    if (is_text_) return "* " + format_line(message);
    return framed(encode_osc(with_basic_types(message)), packets_.framing());
}

}  // namespace ffdn
