#include "protocol/osc.hpp"

#include <random>
#include <regex>

#include "protocol/framing.hpp"
#include "protocol/pattern.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/refusals.hpp"

namespace ffdn {
namespace {

using namespace std::string_literals;
using test::refusal_of;

std::string bundle(const std::string& element) {
    return "#bundle\0\0\0\0\0\0\0\0\1"s + framed(element, Framing::length_prefixed);
}

const Message every_type{"/a/b",
                         {1, std::int64_t{1} << 40, -6.84375F, 0.1, true, false, "four"s,
                          Opaque{'b', "\1\2\3"}, Opaque{'N'}, Opaque{'m', "midi"}}};

TEST_CASE("a message is laid out as OSC 1.0 says, and every type comes back") {
    CHECK(encode_osc({"/mix", {0.5F, "on"s}}) == "/mix\0\0\0\0,fs\0\x3f\0\0\0on\0\0"s);
    CHECK(decode_osc(encode_osc(every_type)) == std::vector{every_type});
    CHECK(decode_osc("/mix\0\0\0\0"s) == std::vector{Message{"/mix"}});
}

TEST_CASE("a packet that is cut short never gives a wrong value") {
    const std::string packet = encode_osc(every_type);
    constexpr std::size_t address_alone = 8;
    for (std::size_t size = 0; size < packet.size(); ++size) {
        if (size == address_alone) continue;
        CHECK(refusal_of([&] { decode_osc(packet.substr(0, size)); }).starts_with("type not an"));
    }
}

TEST_CASE("bundles nest eight deep and no deeper") {
    std::string packet = encode_osc(every_type);
    for (int depth = 0; depth < 8; ++depth) packet = bundle(packet);
    CHECK(decode_osc(packet) == std::vector{every_type});
    CHECK(refusal_of([&] { decode_osc(bundle(packet)); }) == "limit bundles nest at most 8 deep");
}

TEST_CASE("the longest error fits a datagram") {
    const std::string long_text(5000, 'x');
    CHECK(encode_osc(error_message(long_text, {ErrorCode::readonly, long_text})).size() <= 1400);
}

TEST_CASE("a stream may be cut at any byte") {
    const Framing framing = GENERATE(Framing::length_prefixed, Framing::slip, Framing::none);
    const std::string packet = encode_osc(every_type);
    const std::string stream = framed(packet, framing) + framed(packet, framing);
    for (std::size_t cut = 0; cut <= stream.size(); ++cut) {
        PacketReader reader(framing);
        std::vector<std::string> packets;
        for (const std::string& piece : {stream.substr(0, cut), stream.substr(cut)}) {
            std::string_view rest = piece;
            while (const auto next = reader.read(rest)) packets.push_back(*next);
        }
        CHECK(packets == std::vector{packet, packet});
    }
}

TEST_CASE("the first bytes tell what a stream carries") {
    CHECK(identify_stream("/reverb/decay") == std::nullopt);
    CHECK(identify_stream("/reverb/decay\n") == StreamKind::text);
    CHECK(identify_stream("# a comment\n") == StreamKind::text);
    CHECK(identify_stream("\0"s) == StreamKind::length_prefixed);
    CHECK(identify_stream("GET ") == std::nullopt);
    CHECK(identify_stream("GET ?HOST_INFO") == StreamKind::http);
    CHECK(identify_stream("POST /") == StreamKind::http);
    CHECK(identify_stream("\x16\3") == StreamKind::tls);
}

TEST_CASE("OSC with nothing in front is SLIP if an END follows it, and otherwise unframed") {
    const std::string message = encode_osc({"/gain", {-3.0F}});  // its float starts with an END
    const std::string packet = GENERATE(false, true) ? bundle(message) : message;
    const std::string slip = framed(packet, Framing::slip).substr(1);
    CHECK(identify_stream(slip) == StreamKind::slip);
    CHECK(identify_stream(packet) == std::nullopt);
    CHECK(identify_stream(packet, true) == StreamKind::unframed);
    CHECK(identify_stream(packet + packet) == StreamKind::unframed);
}

TEST_CASE("an unframed bundle ends with the next packet, or with a pause") {
    const std::string packet = bundle(encode_osc(every_type));
    const std::string stream = packet + packet;
    std::string_view rest = stream;
    PacketReader reader(Framing::none);
    CHECK(reader.read(rest) == packet);
    CHECK(reader.read(rest) == std::nullopt);
    REQUIRE(reader.awaits_pause());
    CHECK(reader.take_after_pause() == packet);
}

TEST_CASE("patterns agree with the regular expressions that they stand for") {
    const std::pair<std::string, std::string> elements[] = {
        {"a", "a"},           {"b", "b"},        {"/", "/"},        {"*", "[^/]*"},
        {"?", "[^/]"},        {"[a-b]", "[ab]"}, {"[!a]", "[^a/]"}, {"[c-]", "[c-]"},
        {"{a,ab}", "(a|ab)"}, {"{,c}", "(c?)"}};
    std::mt19937 dice(1);
    int matches = 0;
    for (int trial = 0; trial < 300; ++trial) {
        std::string pattern;
        std::string expression;
        for (auto count = 1 + dice() % 4; count > 0; --count) {
            const auto& [element, meaning] = elements[dice() % std::size(elements)];
            pattern += element;
            expression += meaning;
        }
        const std::regex reference(expression);
        for (int attempt = 0; attempt < 20; ++attempt) {
            std::string address;
            for (auto count = dice() % 5; count > 0; --count) address += "aabc/-"[dice() % 6];
            INFO(pattern << " on " << address);
            const bool expected = std::regex_match(address, reference);
            REQUIRE(matches_pattern(pattern, address) == expected);
            matches += expected ? 1 : 0;
        }
    }
    CHECK(matches > 200);
}

TEST_CASE("a pattern that would take a backtracking matcher years is answered") {
    std::string pattern;
    for (int count = 0; count < 100; ++count) pattern += "*a{a,aa}";
    CHECK_FALSE(matches_pattern(pattern + "b", std::string(400, 'a')));
    CHECK(refusal_of([] { check_pattern("/{a,b/c}"); }).starts_with("unknown the pattern"));
    CHECK(refusal_of([] { check_pattern(std::string(1025, '*')); }).starts_with("limit"));
}

}  // namespace
}  // namespace ffdn
