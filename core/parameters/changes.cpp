#include "core/parameters/changes.hpp"

#include <algorithm>
#include <type_traits>

namespace ffdn {
namespace {

/// Calls `visit` with a pointer to each member of Settings that needs one of the changes.
void for_each_member(Changes changes, const auto& visit) {
    const auto unless_a_view = [&]<class Member>(Member member) {
        if constexpr (std::is_member_pointer_v<Member>) visit(member);
    };
    for (const Parameter& parameter : parameters()) {
        if (std::ranges::count(changes, parameter.change) > 0) {
            std::visit(unless_a_view, parameter.field);
        }
    }
}

}  // namespace

bool differ_in(Changes changes, const Settings& first, const Settings& second) {
    bool differ = false;
    for_each_member(changes, [&](auto member) { differ |= first.*member != second.*member; });
    return differ;
}

void copy_parameters(Changes changes, const Settings& from, Settings& to) {
    for_each_member(changes, [&](auto member) { to.*member = from.*member; });
}

}  // namespace ffdn
