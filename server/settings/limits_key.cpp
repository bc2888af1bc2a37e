#include "server/settings/limits_key.hpp"

#include <algorithm>
#include <string>
#include <vector>

#include "core/parameters/text.hpp"
#include "core/parameters/values.hpp"
#include "core/parameters/words.hpp"
#include "server/settings/parameter_keys.hpp"

namespace ffdn {
namespace {

/// `density` is worked out to this many digits, so it could never equal a longer number.
constexpr int view_digits = 12;

double read_number(const Parameter& parameter, const YamlNode& node) {
    try {
        if (parameter.kind == Kind::bands) {
            Bands bands{};
            bands.fill(parse_number(node.text(), parameter.name, parameter.unit));
            check_range(parameter, bands);
            return bands.front() + 0.0;
        }
        const double number = std::get<double>(parse_value(parameter, node.text())) + 0.0;
        if (number != parameter.minimum) check_range(parameter, number);
        return parameter.is_stored() ? number : rounded(number, view_digits);
    } catch (const Refusal& refusal) {
        node.fail(refusal.what());
    }
}

/// Choices have no order that one could hear, so a list names each one that is allowed.
Limit allowed_choices(const Parameter& parameter, const std::vector<double>& choices) {
    Limit limit{&parameter, std::ranges::min(choices), std::ranges::max(choices)};
    for (auto choice = static_cast<int>(limit.low); choice < limit.high; ++choice) {
        limit.left_out.set(choice, std::ranges::count(choices, choice) == 0);
    }
    return limit;
}

void read_limit(const Parameter& parameter, const YamlNode& node, Limits& limits) {
    const std::string subject = "the limit of " + std::string(parameter.name);
    const bool has_bands = parameter.kind == Kind::bands;
    const bool has_choices = parameter.kind == Kind::choice || parameter.kind == Kind::toggle;
    const std::vector<YamlNode> items = node.items();
    const bool locks_each_band = has_bands && items.size() == band_count;
    const bool fits = has_choices || !node.is_list() || items.size() == 2 || locks_each_band;
    if (items.empty() || node.is_map() || !fits) {
        node.fail_at_key(subject + " is " +
                         (has_choices ? "a list of the choices to allow" : "a pair, [LOW, HIGH]") +
                         ", or one value to lock it" + (has_bands ? ", or ten" : ""));
    }
    std::vector<double> numbers;
    numbers.reserve(items.size());
    for (const YamlNode& item : items) numbers.push_back(read_number(parameter, item));

    if (has_choices) return limits.add(allowed_choices(parameter, numbers));
    if (locks_each_band) {
        for (const double number : numbers) limits.add({&parameter, number, number});
        return;
    }
    if (numbers.front() > numbers.back()) {
        node.fail(subject + " needs the lower value first: [" + format_number(numbers.back()) +
                  ", " + format_number(numbers.front()) + "]");
    }
    for (std::size_t band = 0; band < (has_bands ? band_count : 1); ++band) {
        limits.add({&parameter, numbers.front(), numbers.back()});
    }
}

void check_playable(const Limit& limit, const YamlNode& node, bool has_network) {
    const Needs needs = limit.parameter->needs(limit.high);
    if (needs == Needs::network_file && !has_network) {
        node.fail("ffm custom needs a 'network' key in the configuration");
    }
    if (needs == Needs::recording && limit.is_lock()) {
        node.fail("early_type can't be locked at recorded, since most presets have no recording");
    }
}

}  // namespace

Limits read_limits(const YamlNode& section, bool has_network, double sample_rate) {
    const YamlFields fields(section, parameter_names());
    Limits limits;
    for (const Parameter& parameter : parameters()) {
        const auto node = fields.find(parameter.name);
        if (!node) continue;
        read_limit(parameter, *node, limits);
        check_playable(limits.of(parameter), *node, has_network);
    }
    if (const Parameter* view = limits.first_passed(limits.clamp({}, sample_rate), sample_rate)) {
        fields.require(view->name)
            .fail(std::string(view->name) + " can't be " + limits.describe(*view) +
                  " with any lines, stages and spread that are allowed");
    }
    return limits;
}

}  // namespace ffdn
