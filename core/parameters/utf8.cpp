#include "core/parameters/utf8.hpp"

#include <algorithm>
#include <clocale>
#include <cwctype>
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

std::optional<std::u32string> code_points(std::string_view text) {
    std::u32string points;
    while (!text.empty()) {
        const std::optional<char32_t> point = take_code_point(text);
        if (!point) return std::nullopt;
        points += *point;
    }
    return points;
}

std::string fold_case(std::string_view text) {
    static auto* const unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
    std::string folded(text);
    std::ranges::transform(folded, folded.begin(), [](char letter) {
        return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
    });
    const auto points = code_points(folded);
    if (!points || unicode == nullptr) return folded;
    folded.clear();
    for (const char32_t point : *points) append_utf8(folded, towlower_l(point, unicode));
    return folded;
}

}  // namespace ffdn
