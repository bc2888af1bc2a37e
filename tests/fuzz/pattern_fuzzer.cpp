// A pattern and an address, with a newline between them.
#include <algorithm>

#include "protocol/pattern.hpp"
#include "tests/fuzz/fuzzing.hpp"

using namespace ffdn;
using namespace ffdn::fuzzing;

namespace {

/// The obvious way, for patterns whose only wildcards are `*` and `?`. It takes exponential time.
bool matches_by_backtracking(std::string_view pattern, std::string_view address) {
    if (pattern.empty()) return address.empty();
    const bool can_take = !address.empty() && address.front() != '/';
    if (pattern.front() == '*') {
        return matches_by_backtracking(pattern.substr(1), address) ||
               (can_take && matches_by_backtracking(pattern, address.substr(1)));
    }
    return (pattern.front() == '?' ? can_take : address.starts_with(pattern.front())) &&
           matches_by_backtracking(pattern.substr(1), address.substr(1));
}

bool is_well_formed(std::string_view pattern) {
    try {
        check_pattern(pattern);
        return true;
    } catch (const Refusal&) {
        return false;
    }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
    const std::string_view both = as_text(bytes, size);
    const std::string_view pattern = both.substr(0, both.find('\n'));
    const std::string_view address = both.substr(std::min(size, pattern.size() + 1));

    const bool matches = matches_pattern(pattern, address);
    require(!matches || is_well_formed(pattern));
    require(!matches || std::ranges::count(pattern, '/') == std::ranges::count(address, '/'));
    if (size <= 24 && pattern.find_first_of("[{") == std::string_view::npos) {
        require(matches == matches_by_backtracking(pattern, address));
    }

    try {
        std::size_t budget = 100'000;
        for (const Node* node : fresh_controller().tree().match(pattern, budget)) {
            require(node->has_value());  // a pattern never reaches a trigger
        }
    } catch (const Refusal&) {
        require(is_pattern(pattern) || !is_well_formed(pattern) || !pattern.starts_with('/'));
    }
    return 0;
}
