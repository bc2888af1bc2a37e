// Small helpers for the words that users type. For any thread but the audio thread.
#pragma once

#include <span>
#include <string>
#include <string_view>

namespace ffdn {

/// Lowers ASCII letters alone, whatever the locale.
std::string lower_case(std::string_view text);
bool equal_ignoring_case(std::string_view first, std::string_view second);
std::string_view trimmed(std::string_view text);

/// Valid UTF-8 on one line: control characters and broken bytes become '?'.
std::string printable(std::string_view text);

/// A user's word for an error sentence: printable, cut short if long, in single quotes.
std::string in_quotes(std::string_view word);

/// "a, b or c".
std::string list_of(std::span<const std::string_view> words);

/// The candidate that `word` is most likely a slip for, or nothing if none is close.
std::string_view nearest(std::string_view word, std::span<const std::string_view> candidates);

/// "; did you mean 'decay'?", or nothing if no candidate is close.
std::string did_you_mean(std::string_view word, std::span<const std::string_view> candidates);

}  // namespace ffdn
