#include "core/parameters/utf8.hpp"

#include <iterator>

#include <boost/locale/utf.hpp>

namespace ffdn {

using Utf8 = boost::locale::utf::utf_traits<char>;

std::optional<char32_t> take_code_point(std::string_view& text) {
    const auto* next = text.begin();
    const char32_t code_point = Utf8::decode(next, text.end());
    if (!boost::locale::utf::is_valid_codepoint(code_point)) return std::nullopt;
    text = {next, text.end()};
    return code_point;
}

void append_utf8(std::string& text, char32_t code_point) {
    Utf8::encode(code_point, std::back_inserter(text));
}

std::size_t printable_length(std::string_view text) {
    const std::size_t size = text.size();
    const char32_t code_point = take_code_point(text).value_or(0);
    const bool is_control = code_point < 0x20 || (code_point >= 0x7f && code_point < 0xa0);
    const bool breaks_or_reverses_line = code_point >= 0x2028 && code_point <= 0x202e;
    return is_control || breaks_or_reverses_line ? 0 : size - text.size();
}

}  // namespace ffdn
