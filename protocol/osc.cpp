#include "protocol/osc.hpp"

#include <algorithm>
#include <cstdint>
#include <type_traits>

#include "core/parameters/words.hpp"
#include "protocol/big_endian.hpp"

namespace ffdn {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view bundle_mark = "#bundle\0"sv;
constexpr std::size_t time_tag_bytes = 8;

constexpr std::size_t padded(std::size_t bytes) { return (bytes + 3) / 4 * 4; }

[[noreturn]] void malformed(const std::string& cause) {
    throw Refusal(ErrorCode::type, "not an OSC packet: " + cause);
}

std::string_view take(std::string_view& rest, std::size_t count) {
    if (count > rest.size()) malformed("it is cut short");
    const std::string_view taken = rest.substr(0, count);
    rest.remove_prefix(count);
    return taken;
}

template <class Number>
Number take_number(std::string_view& rest) {
    return read_big_endian<Number>(take(rest, sizeof(Number)));
}

std::string_view take_string(std::string_view& rest) {
    const std::size_t length = rest.find('\0');
    if (length == rest.npos) malformed("a string has no end");
    return take(rest, padded(length + 1)).substr(0, length);
}

std::string_view take_sized(std::string_view& rest) {
    const std::string_view taken = take(rest, take_number<std::uint32_t>(rest));
    take(rest, padded(taken.size()) - taken.size());
    return taken;
}

Argument take_argument(std::string_view& rest, char tag) {
    switch (tag) {
        case 'i': return take_number<std::int32_t>(rest);
        case 'h': return take_number<std::int64_t>(rest);
        case 'f': return take_number<float>(rest);
        case 'd': return take_number<double>(rest);
        case 's':
        case 'S': return std::string(take_string(rest));
        case 'T':
        case 'F': return tag == 'T';
        case 'b': return Opaque{tag, std::string(take_sized(rest))};
        case 't': return Opaque{tag, std::string(take(rest, time_tag_bytes))};
        case 'c':
        case 'r':
        case 'm': return Opaque{tag, std::string(take(rest, 4))};
        case 'N':
        case 'I':
        case '[':
        case ']': return Opaque{tag};
        default: malformed("there is no type tag " + in_quotes({&tag, 1}));
    }
}

Message decode_message(std::string_view rest) {
    Message message{std::string(take_string(rest))};
    if (message.address.empty()) malformed("it has no address");
    // Some mixers leave the type tags out of a message that has no arguments.
    if (rest.empty()) return message;
    const std::string_view tags = take_string(rest);
    if (!tags.starts_with(',')) malformed("its arguments have no type tags");
    for (const char tag : tags.substr(1)) message.arguments.push_back(take_argument(rest, tag));
    // Spare NULs are padding, but anything else would be a value that we overlook.
    if (rest.find_first_not_of('\0') != rest.npos) malformed("bytes follow its last argument");
    return message;
}

void decode_into(std::vector<Message>& messages, std::string_view rest, int depth) {
    if (!rest.starts_with(bundle_mark)) {
        messages.push_back(decode_message(rest));
        return;
    }
    if (depth == deepest_bundle) throw Refusal(ErrorCode::limit, "bundles nest at most 8 deep");
    take(rest, bundle_mark.size() + time_tag_bytes);
    while (!rest.empty()) decode_into(messages, take_sized(rest), depth + 1);
}

/// Steps through the start of a stream without decoding it. A step that goes beyond the bytes at
/// hand is no error, since more may come.
class PacketMeasure {
public:
    explicit PacketMeasure(std::string_view stream) : stream_(stream) {}

    /// Each returns false if there is no telling yet whether the packet goes on.
    bool pass_message() {
        pass_string();
        if (!has_more()) return false;
        if (stream_[size_] != ',') return true;
        for (const char tag : pass_string()) pass_argument(tag);
        return true;
    }

    bool pass_bundle(bool is_all) {
        constexpr std::size_t header_bytes = bundle_mark.size() + time_tag_bytes;
        size_ = header_bytes;
        // An element's size starts with NUL, and no packet does.
        while (has_more() && stream_[size_] == '\0') pass_sized();
        return has_more() || (is_all && size_ > header_bytes);
    }

    [[nodiscard]] std::size_t size() const { return size_; }

private:
    [[nodiscard]] bool has_more() const { return size_ < stream_.size(); }

    /// Returns it without its first character.
    std::string_view pass_string() {
        const std::size_t start = size_;
        const std::size_t end = stream_.find('\0', start);
        size_ = padded(std::min(end, std::max(start, stream_.size())) + 1);
        if (end == stream_.npos || end == start) return {};
        return stream_.substr(start + 1, end - start - 1);
    }

    void pass_sized() {
        size_ += sizeof(std::uint32_t);
        if (size_ > stream_.size()) return;
        size_ += padded(read_big_endian<std::uint32_t>(stream_.substr(size_ - 4, 4)));
    }

    void pass_argument(char tag) {
        const auto is_any_of = [&](std::string_view tags) { return tags.find(tag) != tags.npos; };
        if (is_any_of("ifcrm")) {
            size_ += 4;
        } else if (is_any_of("hdt")) {
            size_ += 8;
        } else if (is_any_of("sS")) {
            pass_string();
        } else if (tag == 'b') {
            pass_sized();
        } else if (!is_any_of("TFNI[]")) {
            malformed("there is no type tag " + in_quotes({&tag, 1}));
        }
    }

    std::string_view stream_;
    std::size_t size_ = 0;
};

void append_string(std::string& packet, std::string_view text) {
    packet += text.substr(0, text.find('\0'));
    packet.resize(padded(packet.size() + 1));
}

void append_argument(std::string& packet, const Argument& argument) {
    const auto append = [&]<class Type>(const Type& value) {
        if constexpr (std::is_same_v<Type, std::string>) {
            append_string(packet, value);
        } else if constexpr (std::is_same_v<Type, Opaque>) {
            if (value.tag == 'b') {
                append_big_endian(packet, static_cast<std::uint32_t>(value.bytes.size()));
            }
            packet += value.bytes;
            packet.resize(padded(packet.size()));
        } else if constexpr (!std::is_same_v<Type, bool>) {
            append_big_endian(packet, value);
        }
    };
    std::visit(append, argument);
}

}  // namespace

std::vector<Message> decode_osc(std::string_view packet) {
    if (packet.size() > largest_packet_bytes) {
        throw Refusal(ErrorCode::limit, "an OSC packet is at most 65536 bytes");
    }
    std::vector<Message> messages;
    decode_into(messages, packet, 0);
    return messages;
}

std::optional<std::size_t> measure_osc(std::string_view stream, bool is_all) {
    if (stream.empty()) return std::nullopt;
    const bool is_bundle = bundle_mark.starts_with(stream.substr(0, bundle_mark.size()));
    if (!is_bundle && stream.front() != '/') malformed("it doesn't start with a slash");
    // One byte more than the largest packet shows where that ends.
    PacketMeasure measure(stream.substr(0, largest_packet_bytes + 1));
    const bool has_end = is_bundle ? measure.pass_bundle(is_all) : measure.pass_message();
    if (measure.size() > largest_packet_bytes) {
        throw Refusal(ErrorCode::limit, "an OSC packet is at most 65536 bytes");
    }
    if (measure.size() > stream.size() || !has_end) return std::nullopt;
    return measure.size();
}

std::string encode_osc(const Message& message) {
    std::string tags = ",";
    for (const Argument& argument : message.arguments) tags += type_tag(argument);
    std::string packet;
    append_string(packet, message.address);
    append_string(packet, tags);
    for (const Argument& argument : message.arguments) append_argument(packet, argument);
    return packet;
}

char type_tag(const Argument& argument) {
    if (const auto* opaque = std::get_if<Opaque>(&argument)) return opaque->tag;
    if (const auto* on = std::get_if<bool>(&argument)) return *on ? 'T' : 'F';
    if (std::holds_alternative<std::int32_t>(argument)) return 'i';
    if (std::holds_alternative<std::int64_t>(argument)) return 'h';
    if (std::holds_alternative<float>(argument)) return 'f';
    return std::holds_alternative<double>(argument) ? 'd' : 's';
}

Message with_basic_types(Message message) {
    for (Argument& argument : message.arguments) {
        if (const auto* number = std::get_if<double>(&argument)) {
            argument = static_cast<float>(*number);
        } else if (const auto* on = std::get_if<bool>(&argument)) {
            argument = std::int32_t{*on};
        }
    }
    return message;
}

Message error_message(std::string_view address, const Refusal& refusal) {
    const std::string_view sentence = refusal.what();
    return {"/error",
            {printable(address.substr(0, 256)), std::string(name_of(refusal.code())),
             printable(sentence.substr(0, 1024))}};
}

}  // namespace ffdn
