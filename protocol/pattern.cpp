#include "protocol/pattern.hpp"

#include <algorithm>
#include <string>
#include <vector>

#include "core/parameters/refusal.hpp"
#include "core/parameters/words.hpp"

namespace ffdn {
namespace {

/// Entry n says whether the pattern so far can match exactly the first n characters.
using Reach = std::vector<char>;

/// The length of the wildcard, group or letter that `pattern` starts with; 0 if it isn't closed.
std::size_t element_length(std::string_view pattern) {
    if (pattern[0] != '[' && pattern[0] != '{') return 1;
    const std::size_t end = pattern.find_first_of(pattern[0] == '[' ? "]/" : "}/");
    return end == pattern.npos || pattern[end] == '/' ? 0 : end + 1;
}

bool is_in_set(std::string_view set, char letter) {
    const bool negated = set.starts_with('!');
    if (negated) set.remove_prefix(1);
    while (!set.empty()) {
        const bool range = set.size() >= 3 && set[1] == '-';
        if (letter >= set[0] && letter <= set[range ? 2 : 0]) return !negated;
        set.remove_prefix(range ? 3 : 1);
    }
    return negated;
}

bool matches_letter(std::string_view element, char letter) {
    if (element[0] == '?') return letter != '/';
    if (element[0] != '[') return letter == element[0];
    return letter != '/' && is_in_set(element.substr(1, element.size() - 2), letter);
}

void mark_alternatives(std::string_view list, std::string_view address, std::size_t at,
                       Reach& next) {
    for (std::size_t start = 0; start <= list.size();) {
        const std::size_t end = std::min(list.find(',', start), list.size());
        const std::string_view word = list.substr(start, end - start);
        if (address.substr(at).starts_with(word)) next[at + word.size()] = 1;
        start = end + 1;
    }
}

void advance(std::string_view element, std::string_view address, const Reach& reach, Reach& next) {
    std::ranges::fill(next, 0);
    for (std::size_t at = 0; at <= address.size(); ++at) {
        if (element[0] == '*') {
            next[at] = reach[at] || (at > 0 && next[at - 1] && address[at - 1] != '/') ? 1 : 0;
        } else if (reach[at] && element[0] == '{') {
            mark_alternatives(element.substr(1, element.size() - 2), address, at, next);
        } else if (reach[at] && at < address.size() && matches_letter(element, address[at])) {
            next[at + 1] = 1;
        }
    }
}

}  // namespace

bool is_pattern(std::string_view address) {
    return address.find_first_of("*?[{") != address.npos || address.find("//") != address.npos;
}

void check_pattern(std::string_view pattern) {
    if (pattern.size() > longest_pattern_bytes) {
        throw Refusal(ErrorCode::limit, "a pattern is at most 1024 bytes");
    }
    for (std::string_view rest = pattern; !rest.empty();) {
        const std::size_t length = element_length(rest);
        if (length == 0) {
            throw Refusal(ErrorCode::unknown, "the pattern " + in_quotes(pattern) +
                                                  " doesn't close its " +
                                                  in_quotes(rest.substr(0, 1)));
        }
        rest.remove_prefix(length);
    }
}

bool matches_pattern(std::string_view pattern, std::string_view address) {
    Reach reach(address.size() + 1);
    Reach next(address.size() + 1);
    reach.front() = 1;
    while (!pattern.empty()) {
        const std::size_t length = element_length(pattern);
        if (length == 0) return false;
        advance(pattern.substr(0, length), address, reach, next);
        reach.swap(next);
        if (std::ranges::count(reach, 1) == 0) return false;
        pattern.remove_prefix(length);
    }
    return reach.back() != 0;
}

}  // namespace ffdn
