#include "server/control/reverb.hpp"

#include <algorithm>

#include "core/parameters/words.hpp"
#include "server/control/commands.hpp"
#include "server/control/status.hpp"

namespace ffdn {
namespace {

constexpr std::size_t longest_name = 32;
constexpr std::string_view other_reserved_words[] = {"preset", "status", "norm", "text",
                                                     "error",  "server", "midi"};

bool is_reserved(std::string_view name) {
    const auto named = [&](const auto& row) { return row.name == name; };
    return std::ranges::any_of(parameters(), named) ||
           std::ranges::any_of(reverb_commands, named) ||
           std::ranges::any_of(daemon_commands, named) ||
           std::ranges::any_of(daemon_status_fields(), named) ||
           std::ranges::any_of(reverb_status_fields(), named) ||
           std::ranges::count(other_reserved_words, name) > 0;
}

}  // namespace

void check_reverb_name(std::string_view name) {
    const bool well_formed =
        !name.empty() && name.size() <= longest_name && name[0] >= 'a' && name[0] <= 'z' &&
        name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") == name.npos;
    if (!well_formed) {
        throw Refusal(ErrorCode::range,
                      "a reverb's name is up to 32 of a-z, 0-9 and _, and starts with a letter; " +
                          in_quotes(name) + " doesn't fit");
    }
    if (is_reserved(name)) {
        throw Refusal(ErrorCode::range, "a reverb can't be named " + in_quotes(name) +
                                            ", which is reserved for an address");
    }
}

}  // namespace ffdn
