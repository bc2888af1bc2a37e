// The one place where UTF-8 is taken apart and put together. For any thread but the audio thread.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace ffdn {

/// Takes the first character off `text`. Gives nothing, and takes nothing, if it is malformed.
std::optional<char32_t> take_code_point(std::string_view& text);

void append_utf8(std::string& text, char32_t code_point);

/// The length in bytes of the character that `text` starts with. It is 0 if that is malformed, or
/// is a control character or another that would break or reverse a line.
std::size_t printable_length(std::string_view text);

/// Nothing if the text is not UTF-8.
std::optional<std::u32string> code_points(std::string_view text);

/// Lower case, accented and non-Latin letters included, for comparing names.
std::string fold_case(std::string_view text);

}  // namespace ffdn
