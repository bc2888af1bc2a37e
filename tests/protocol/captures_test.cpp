// Bytes that real clients sent, with their expected decodings.
#include <cmath>
#include <fstream>
#include <map>

#include <nlohmann/json.hpp>

#include "protocol/osc.hpp"
#include "protocol/stream.hpp"
#include "tests/support/catch.hpp"

namespace ffdn {
namespace {

using Json = nlohmann::json;

std::string from_hex(const std::string& hex) {
    std::string bytes;
    for (std::size_t at = 0; at < hex.size(); at += 2) {
        bytes += static_cast<char>(std::stoi(hex.substr(at, 2), nullptr, 16));
    }
    return bytes;
}

Argument expected_argument(char tag, const Json& value) {
    switch (tag) {
        case 'i': return value.get<std::int32_t>();
        case 'h': return value.get<std::int64_t>();
        case 'f':
            return value.is_string() ? std::stof(value.get<std::string>()) : value.get<float>();
        case 'd': return value.get<double>();
        case 'T':
        case 'F': return value.get<bool>();
        case 's':
        case 'S': return value.get<std::string>();
        case 'c': return Opaque{tag, std::string(3, '\0') + value.get<std::string>()};
        case 'b':
        case 'm':
        case 'r':
        case 't': return Opaque{tag, from_hex(value.get<std::string>())};
        default: return Opaque{tag};
    }
}

void add_expected(std::vector<Message>& messages, const Json& items) {
    for (const Json& item : items) {
        if (item.contains("elements")) {
            add_expected(messages, item["elements"]);
        } else if (item.contains("words")) {
            const auto words = item["words"].get<std::vector<std::string>>();
            messages.push_back({words.front(), {words.begin() + 1, words.end()}});
        } else {
            Message& message = messages.emplace_back(Message{item["address"].get<std::string>()});
            for (const char tag : item["types"].get<std::string>()) {
                const Json& value = item["args"][message.arguments.size()];
                message.arguments.push_back(expected_argument(tag, value));
            }
        }
    }
}

/// Compares as text and type tags, under which NaN equals NaN, and as opaque bytes.
std::vector<std::string> spelled(const std::vector<Message>& messages) {
    std::vector<std::string> lines;
    for (const Message& message : messages) {
        std::string& line = lines.emplace_back(format_line(message));
        for (const Argument& argument : message.arguments) {
            line += type_tag(argument);
            if (const auto* opaque = std::get_if<Opaque>(&argument)) line += opaque->bytes;
        }
    }
    return lines;
}

std::vector<Message> read_stream(std::string_view bytes, std::size_t piece_size, StreamKind kind) {
    std::size_t known = piece_size;
    while (known < bytes.size() && !identify_stream(bytes.substr(0, known))) known += piece_size;
    REQUIRE(identify_stream(bytes.substr(0, known)) == kind);

    StreamCodec codec(kind);
    std::vector<Message> messages;
    for (std::size_t at = 0; at < bytes.size(); at += piece_size) {
        std::string_view piece = bytes.substr(at, piece_size);
        while (const auto packet = codec.read(piece)) {
            messages.insert(messages.end(), packet->begin(), packet->end());
        }
    }
    return messages;
}

TEST_CASE("what real clients send decodes whole, and on TCP a byte at a time") {
    std::ifstream file(FFDN_SOURCE_DIR "/../shared/osc/captures.jsonl");
    if (!file) {
        WARN("skipped: no captures");
        return;
    }
    const std::map<std::string, StreamKind> kinds{{"length-prefix", StreamKind::length_prefixed},
                                                  {"slip", StreamKind::slip},
                                                  {"fudi", StreamKind::text}};
    int decoded = 0;
    for (std::string line; std::getline(file, line);) {
        INFO(line);
        const Json record = Json::parse(line);
        const auto framing = record["framing"].get<std::string>();
        if (framing == "none") continue;
        const std::string bytes = from_hex(record["hex"].get<std::string>());
        std::vector<Message> expected;
        add_expected(expected, record["expected"]);
        if (framing == "datagram") {
            CHECK(spelled(decode_osc(bytes)) == spelled(expected));
        } else {
            CHECK(spelled(read_stream(bytes, bytes.size(), kinds.at(framing))) ==
                  spelled(expected));
            CHECK(spelled(read_stream(bytes, 1, kinds.at(framing))) == spelled(expected));
        }
        ++decoded;
    }
    CHECK(decoded >= 56);
}

}  // namespace
}  // namespace ffdn
