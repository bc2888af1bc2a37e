#include "server/settings/encoding.hpp"

#include <algorithm>
#include <array>
#include <cstddef>

#include "core/parameters/utf8.hpp"
#include "server/settings/file_error.hpp"

namespace ffdn {
namespace {

constexpr char32_t last_code_point = 0x10FFFF;
constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";

bool is_surrogate(char32_t point) { return point >= 0xD800 && point <= 0xDFFF; }

struct WideEncoding {
    std::size_t width;
    bool big_endian;

    [[nodiscard]] char32_t unit(std::string_view bytes, std::size_t at) const {
        char32_t value = 0;
        for (std::size_t index = 0; index < width; ++index) {
            const char byte = bytes[at + (big_endian ? index : width - 1 - index)];
            value = value << 8 | static_cast<unsigned char>(byte);
        }
        return value;
    }
};

/// As YAML 1.2 has it: a file starts with a byte-order mark or an ASCII character.
std::optional<WideEncoding> detect_wide(std::string_view bytes) {
    for (const WideEncoding encoding : {WideEncoding{4, false}, {4, true}, {2, false}, {2, true}}) {
        if (bytes.size() < encoding.width) continue;
        const char32_t first = encoding.unit(bytes, 0);
        if (first == 0xFEFF || (first > 0 && first < 0x80)) return encoding;
    }
    return std::nullopt;
}

std::string narrow(std::string_view bytes, WideEncoding encoding, const std::string& file) {
    const auto broken = [&] {
        return FileError(file, "it starts as UTF-" + std::to_string(8 * encoding.width) +
                                   " but doesn't go on so; save it as UTF-8");
    };
    if (bytes.size() % encoding.width != 0) throw broken();
    std::string text;
    for (std::size_t at = 0; at < bytes.size(); at += encoding.width) {
        char32_t point = encoding.unit(bytes, at);
        if (encoding.width == 2 && point >> 10 == 0xD800 >> 10 && at + 2 < bytes.size() &&
            encoding.unit(bytes, at + 2) >> 10 == 0xDC00 >> 10) {
            at += 2;
            point = 0x10000 + ((point & 0x3FF) << 10 | (encoding.unit(bytes, at) & 0x3FF));
        }
        if (is_surrogate(point) || point > last_code_point) throw broken();
        append_utf8(text, point);
    }
    return text;
}

/// Removes the padding of DOS editors, which end a file with Ctrl-Z.
std::string_view without_end_mark(std::string_view text) {
    while (text.ends_with('\x1A')) text.remove_suffix(1);
    return text;
}

}  // namespace

std::string decode_text(std::string_view bytes, const std::string& file) {
    std::string narrowed;
    if (const auto encoding = detect_wide(bytes)) {
        narrowed = narrow(bytes, *encoding, file);
        bytes = narrowed;
    }
    bytes = without_end_mark(bytes);

    std::string text;
    text.reserve(bytes.size());
    int line = 1;
    while (!bytes.empty()) {
        // Files that were joined together have a mark at the start of each part.
        if ((text.empty() || text.back() == '\n') && bytes.starts_with(byte_order_mark)) {
            bytes.remove_prefix(byte_order_mark.size());
            continue;
        }
        const char letter = bytes.front() == '\r' ? '\n' : bytes.front();
        bytes.remove_prefix(bytes.starts_with("\r\n") ? 2 : 1);
        if (letter == '\n') {
            ++line;
        } else if (letter != '\t' && static_cast<unsigned char>(letter) < ' ') {
            throw FileError(file, line, "this is not text: it holds a control character");
        }
        text += letter;
    }
    return text;
}

}  // namespace ffdn
