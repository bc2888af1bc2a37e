// Text as editors really save it, turned into plain UTF-8. Not for the audio thread.
#pragma once

#include <string>
#include <string_view>

namespace ffdn {

/// Takes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, and any line ends. Gives UTF-8
/// with LF. Bytes of a legacy code page pass, since they do no harm in a comment. Throws FileError.
std::string decode_text(std::string_view bytes, const std::string& file);

}  // namespace ffdn
