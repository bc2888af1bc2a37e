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

}  // namespace

StreamCodec::StreamCodec(StreamKind kind)
    : is_text_(kind == StreamKind::text),
      framing_(kind == StreamKind::slip ? Framing::slip : Framing::length_prefixed),
      packets_(framing_) {}

std::optional<std::vector<Message>> StreamCodec::read(std::string_view& bytes) {
    if (is_text_) {
        while (std::optional<Message> line = lines_.read(bytes)) {
            if (!is_our_own(*line)) return std::vector{std::move(*line)};
        }
        return std::nullopt;
    }
    broken_ = true;
    const std::optional<std::string> packet = packets_.read(bytes);
    broken_ = false;
    return packet ? std::optional(decode_osc(*packet)) : std::nullopt;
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
    return framed(encode_osc(with_basic_types(message)), framing_);
}

}  // namespace ffdn
