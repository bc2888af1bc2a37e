// OSC 1.0 address patterns, matched without backtracking. For any thread.
#pragma once

#include <cstddef>
#include <string_view>

namespace ffdn {

inline constexpr std::size_t longest_pattern_bytes = 1024;

/// Whether the address holds any of `* ? [ {`, or OSC 1.1's `//`.
bool is_pattern(std::string_view address);

/// Throws a Refusal if the pattern is too long, or a bracket or brace isn't closed within its part.
void check_pattern(std::string_view pattern);

/// Matches a whole address, or one part of it against one name. No wildcard crosses a slash, so
/// `//` is for the caller that walks the tree. The time is at most proportional to the two lengths
/// multiplied. A malformed pattern matches nothing.
bool matches_pattern(std::string_view pattern, std::string_view address);

}  // namespace ffdn
