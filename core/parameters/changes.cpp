#include "core/parameters/changes.hpp"

#include <algorithm>
#include <cmath>
#include <type_traits>

#include "core/parameters/values.hpp"

namespace ffdn {
namespace {

/// Calls `visit` with a pointer to the member of Settings of each parameter that `is_wanted`.
void for_each_member(const auto& is_wanted, const auto& visit) {
    const auto unless_a_view = [&]<class Member>(Member member) {
        if constexpr (std::is_member_pointer_v<Member>) visit(member);
    };
    for (const Parameter& parameter : parameters()) {
        if (is_wanted(parameter)) std::visit(unless_a_view, parameter.field);
    }
}

auto needs_one_of(Changes changes) {
    return [=](const Parameter& row) { return std::ranges::count(changes, row.change) > 0; };
}

bool is_used(const Parameter& parameter, const Settings& settings) {
    return parameter.applies_to(settings.ffm) &&
           std::ranges::none_of(parameter.unused_while, [&](const Condition& condition) {
               return get_value(parameter_named(condition.parameter), settings) ==
                      Value(condition.value);
           });
}

}  // namespace

bool differ_in(Changes changes, const Settings& first, const Settings& second) {
    bool differs = false;
    for_each_member(needs_one_of(changes),
                    [&](auto member) { differs |= first.*member != second.*member; });
    return differs;
}

double likeness_in(Changes changes, const Settings& first, const Settings& second) {
    // Delays are whole samples, so a tiny move leaves many as they were. By measurement, two sounds
    // are half alike at this part of a fader's travel, such as from `size` 40 to 40.07.
    constexpr double half_alike_travel = 0.0004;
    double travel = 0;
    for (const Parameter& row : parameters()) {
        if (!needs_one_of(changes)(row) || row.scope == Scope::view) continue;
        const Value from = get_value(row, first);
        const Value to = get_value(row, second);
        if (from == to || !(is_used(row, first) || is_used(row, second))) continue;
        if (row.kind != Kind::real) return 0;
        travel +=
            std::abs(to_norm(row, std::get<double>(to)) - to_norm(row, std::get<double>(from)));
    }
    return 1 / (1 + travel / half_alike_travel);
}

void copy_parameters(Changes changes, const Settings& from, Settings& to) {
    for_each_member(needs_one_of(changes), [&](auto member) { to.*member = from.*member; });
}

void copy_set(const ParameterSet& which, const Settings& from, Settings& to) {
    for_each_member([&](const Parameter& row) { return which.test(row.index()); },
                    [&](auto member) { to.*member = from.*member; });
}

void copy_edit(const Settings& before, const Settings& after, bool (*reaches)(const Parameter&),
               Settings& to) {
    for_each_member(reaches, [&](auto member) {
        if (before.*member != after.*member) to.*member = after.*member;
    });
}

}  // namespace ffdn
