#include "server/control/names.hpp"

#include <algorithm>
#include <string>

#include "core/parameters/utf8.hpp"
#include "core/parameters/words.hpp"

namespace ffdn {
namespace {

/// A file's name has at most 255 bytes, and a preset's ends in `.yaml`.
constexpr std::size_t longest_name_bytes = 250;

}  // namespace

std::optional<Refusal> check_name(std::string_view name, std::string_view owner) {
    const auto refuse = [&](const std::string& rule, ErrorCode code = ErrorCode::range) {
        return Refusal(code, "a " + std::string(owner) + "'s name " + rule);
    };
    const auto letters = code_points(name);
    if (!letters) return refuse("must be UTF-8");
    if (letters->size() > longest_preset_name) {
        return refuse("has at most " + std::to_string(longest_preset_name) + " characters",
                      ErrorCode::limit);
    }
    if (name.size() > longest_name_bytes) {
        return refuse("must fit in a file name, and this one has too many bytes", ErrorCode::limit);
    }
    if (name.empty() || trimmed(name) != name) {
        return refuse("can't be empty, or start or end with a space");
    }
    if (name.starts_with('.') || name.find_first_of("/\\") != std::string_view::npos) {
        return refuse("is never a path: it has no / or \\ and doesn't start with a dot");
    }
    const auto is_control = [](char32_t letter) {
        return letter < 0x20 || (letter >= 0x7F && letter < 0xA0);
    };
    if (std::ranges::any_of(*letters, is_control)) return refuse("has no control characters");
    return std::nullopt;
}

}  // namespace ffdn
