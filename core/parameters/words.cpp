#include "core/parameters/words.hpp"

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <vector>

#include "core/parameters/utf8.hpp"

namespace ffdn {
namespace {

constexpr std::size_t longest_quoted_bytes = 80;

char lower(char letter) {
    return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
}

/// Insertions, deletions, substitutions and swaps of neighbours.
std::size_t edit_distance(std::string_view from, std::string_view to) {
    std::vector<std::size_t> older(to.size() + 1), old(to.size() + 1), row(to.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (std::size_t i = 1; i <= from.size(); ++i) {
        older.swap(old);
        old.swap(row);
        row[0] = i;
        for (std::size_t j = 1; j <= to.size(); ++j) {
            const std::size_t change = from[i - 1] == to[j - 1] ? 0 : 1;
            row[j] = std::min({old[j] + 1, row[j - 1] + 1, old[j - 1] + change});
            if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1]) {
                row[j] = std::min(row[j], older[j - 2] + 1);
            }
        }
    }
    return row.back();
}

}  // namespace

std::string lower_case(std::string_view text) {
    std::string lowered(text);
    for (char& letter : lowered) letter = lower(letter);
    return lowered;
}

bool equal_ignoring_case(std::string_view first, std::string_view second) {
    return std::ranges::equal(first, second, {}, lower, lower);
}

std::string_view trimmed(std::string_view text) {
    constexpr std::string_view blanks = " \t\r\n";
    const std::size_t first = text.find_first_not_of(blanks);
    if (first == std::string_view::npos) return {};
    return text.substr(first, text.find_last_not_of(blanks) - first + 1);
}

std::string printable(std::string_view text) {
    std::string clean;
    while (!text.empty()) {
        const std::size_t length = printable_length(text);
        clean += length > 0 ? text.substr(0, length) : "?";
        text.remove_prefix(std::max<std::size_t>(length, 1));
    }
    return clean;
}

std::string in_quotes(std::string_view word) {
    const bool cut = word.size() > longest_quoted_bytes;
    return "'" + printable(word.substr(0, longest_quoted_bytes)) + (cut ? "...'" : "'");
}

std::string list_of(std::span<const std::string_view> words) {
    std::string list;
    for (std::size_t index = 0; index < words.size(); ++index) {
        if (index > 0) list += index + 1 == words.size() ? " or " : ", ";
        list += words[index];
    }
    return list;
}

std::string_view nearest(std::string_view word, std::span<const std::string_view> candidates) {
    if (word.empty() || word.size() > longest_quoted_bytes) return {};
    const std::string wanted = lower_case(word);
    std::string_view best;
    std::size_t best_distance = std::min<std::size_t>(wanted.size() / 3, 3) + 1;
    std::string_view begins_alike;
    for (const std::string_view candidate : candidates) {
        const std::string name = lower_case(candidate);
        if (const std::size_t distance = edit_distance(wanted, name); distance < best_distance) {
            best = candidate;
            best_distance = distance;
        }
        const bool alike = name.starts_with(wanted) || wanted.starts_with(name);
        if (begins_alike.empty() && alike && wanted.size() >= 3) begins_alike = candidate;
    }
    return best.empty() ? begins_alike : best;
}

std::string did_you_mean(std::string_view word, std::span<const std::string_view> candidates) {
    const std::string_view guess = nearest(word, candidates);
    return guess.empty() ? "" : "; did you mean " + in_quotes(guess) + "?";
}

}  // namespace ffdn
