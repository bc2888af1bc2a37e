#include "protocol/text.hpp"

#include "protocol/stream.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/refusals.hpp"

namespace ffdn {
namespace {

using namespace std::string_literals;
using Commands = std::vector<Message>;
using test::refusal_of;

TEST_CASE("lines end in LF, CRLF, a semicolon or the end of the stream") {
    CHECK(parse_commands("\xef\xbb\xbf"
                         "a 1\r\n\n# b; c\nd;e  2\t3 # f\ng") ==
          Commands{{"a", {"1"s}}, {"d"}, {"e", {"2"s, "3"s}}, {"g"}});
}

TEST_CASE("quotes and backslashes keep a name whole") {
    CHECK(parse_commands(R"(save "a; \"b\" \\ #" big\ hall "")") ==
          Commands{{"save", {R"(a; "b" \ #)"s, "big hall"s, ""s}}});
}

TEST_CASE("a # that may be part of a preset's name is refused, and other comments stay") {
    const std::string line = GENERATE("save Song #2", "/drums/SAVE Song # live", "save/ Song\t#",
                                      R"(save My\ Song #b)", "preset Song #2");
    CHECK(refusal_of([&] { parse_commands(line); }) ==
          "type this # may be part of the name; put double quotes round the name");
    CHECK(
        parse_commands("save Song#2\nsave \"Song\" #2\npreset hall # 2\ndecay 2 #2") ==
        Commands{
            {"save", {"Song#2"s}}, {"save", {"Song"s}}, {"preset", {"hall"s}}, {"decay", {"2"s}}});
}

TEST_CASE("a printed line reads back as the same words") {
    const Message message{"/presets", {GENERATE("two words"s, "\"\\"s, "a;b"s, "#1"s, "église"s)}};
    CHECK(parse_commands(format_line(message)) == Commands{message});
}

TEST_CASE("a user's text can't start a line of its own") {
    CHECK(format_line({"/presets", {"a\nOK"s}}) == "/presets a?OK\n");
    CHECK(format_reply({{}, Refusal(ErrorCode::type, "a\r\nOK")}) == "ERR type a??OK\n");
}

TEST_CASE("a bad line is refused once, and the next is read") {
    const auto [line, refusal] =
        GENERATE(std::pair("save \"open"s, "type a double quote is not closed"s),
                 std::pair("a\0b; c"s, "type the line holds a NUL byte; send UTF-8 text"s),
                 std::pair(std::string(9000, 'x'), "limit a line is at most 4096 bytes"s));
    const std::string stream = line + "\nnext\n";
    std::string_view rest = stream;
    TextReader reader;
    CHECK(refusal_of([&] { reader.read(rest); }) == refusal);
    CHECK(reader.read(rest) == Message{"next"});
}

TEST_CASE("the daemon's own lines are not taken for commands") {
    std::string_view stream = "OK\nERR type a b\n* /reverb/mix 1\n* 1\n";
    CHECK(StreamCodec(StreamKind::text).read(stream) == Commands{{"*", {"1"s}}});
}

}  // namespace
}  // namespace ffdn
