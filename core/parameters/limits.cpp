#include "core/parameters/limits.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "core/parameters/text.hpp"
#include "core/parameters/values.hpp"
#include "core/parameters/words.hpp"

namespace ffdn {
namespace {

/// A position is told with eight decimals, and may be sent back.
constexpr double norm_rounding = 1e-7;

/// Exact, and a choice or a switch by its word if the number is one of theirs.
std::string value_text(const Parameter& parameter, const Value& value) {
    const double* number = std::get_if<double>(&value);
    if (number == nullptr) return format_value(parameter, value);
    const bool has_word = (parameter.kind == Kind::choice || parameter.kind == Kind::toggle) &&
                          nearest_value(parameter, {}, value) == value;
    return has_word ? display_value(parameter, value) : format_number(*number);
}

/// The nearest `spread` that holds `density` to its limit with these lines and stages, if any does.
std::optional<double> spread_for(const Limit& density, const Limit& spread, Settings settings,
                                 double sample_rate) {
    const Parameter& view = *density.parameter;
    const auto is_held = [&] {
        return density.allows(std::get<double>(get_value(view, settings, sample_rate)));
    };
    const double present = settings.spread_ms;
    if (is_held()) return present;
    const auto distance = [&](double other) { return std::abs(std::log(other / present)); };
    std::optional<double> best;
    // A short spread has room for fewer stages, so each number of them has a stretch of its own.
    for (Settings fitting = settings; fitting.stages > 0; --fitting.stages) {
        for (const double end : {density.low, density.high}) {
            set_value(view, fitting, nearest_value(view, fitting, end, sample_rate), sample_rate);
            settings.spread_ms = spread.nearest(fitting.spread_ms);
            if (is_held() && (!best || distance(settings.spread_ms) < distance(*best)))
                best = settings.spread_ms;
        }
    }
    return best;
}

Settings with_density_held(const Limits& limits, const Limit& density, const Settings& settings,
                           double sample_rate) {
    const Limit spread = limits.of(density.parameter->as_stored());
    const Limit lines = limits.of(parameter_named("lines"));
    const Limit stages = limits.of(parameter_named("stages"));
    Settings best = settings;
    double best_distance = HUGE_VAL;
    Settings trial = settings;
    for (trial.lines = static_cast<int>(lines.low); trial.lines <= lines.high; trial.lines *= 2) {
        const double doublings = std::abs(std::log2(trial.lines) - std::log2(settings.lines));
        for (trial.stages = static_cast<int>(stages.low); trial.stages <= stages.high;
             ++trial.stages) {
            const double distance =
                doublings * stages.parameter->maximum + std::abs(trial.stages - settings.stages);
            if (distance >= best_distance) continue;
            if (const auto found = spread_for(density, spread, trial, sample_rate)) {
                best = trial;
                best.spread_ms = *found;
                best_distance = distance;
            }
        }
    }
    return best;
}

}  // namespace

double Limit::nearest(double value) const {
    value = std::clamp(value, low, high);
    if (left_out.none() || !left_out.test(std::lround(value))) return value;
    auto below = static_cast<std::size_t>(std::lround(value));
    std::size_t above = below;
    while (left_out.test(below) && left_out.test(above)) {
        --below;
        ++above;
    }
    return static_cast<double>(left_out.test(below) ? above : below);
}

std::vector<double> Limit::steps() const {
    const bool doubles = parameter->kind == Kind::power_of_two;
    if (!doubles && parameter->kind != Kind::choice && parameter->kind != Kind::toggle) return {};
    std::vector<double> all;
    for (auto step = static_cast<int>(low); step <= high; step += doubles ? step : 1) {
        if (allows(step)) all.push_back(step);
    }
    return all;
}

double Limit::to_norm(double value) const {
    if (parameter->kind == Kind::choice) return value;
    const double bottom = ffdn::to_norm(*parameter, travel().low);
    const double top = ffdn::to_norm(*parameter, travel().high);
    return (ffdn::to_norm(*parameter, value) - bottom) / (top - bottom);
}

double Limit::from_norm(double norm) const {
    if (parameter->kind == Kind::choice) return ffdn::from_norm(*parameter, norm);
    if (is_lock() && std::abs(norm - to_norm(low)) < norm_rounding) return low;
    const Limit span = travel();
    const double position =
        std::lerp(ffdn::to_norm(*parameter, span.low), ffdn::to_norm(*parameter, span.high), norm);
    return span.nearest(ffdn::from_norm(*parameter, position));
}

bool Limits::narrows(const Parameter& parameter) const {
    return std::ranges::count(limits_, &parameter, &Limit::parameter) > 0;
}

Limit Limits::of(const Parameter& parameter, std::size_t band) const {
    const auto first = std::ranges::find(limits_, &parameter, &Limit::parameter);
    return first == limits_.end() ? Limit{&parameter} : first[static_cast<std::ptrdiff_t>(band)];
}

bool Limits::is_read_only(const Parameter& parameter) const {
    if (parameter.name == "mute" && of(parameter).allows(0)) return false;
    return std::ranges::any_of(limits_, [&](const Limit& limit) {
        return limit.is_lock() && &limit.parameter->as_stored() == &parameter.as_stored();
    });
}

std::string Limits::describe(const Parameter& parameter) const {
    const Limit limit = of(parameter);
    if (limit.is_lock()) {
        const std::string unit = parameter.unit.empty() ? "" : " " + std::string(parameter.unit);
        return "locked at " + value_text(parameter, nearest(parameter, get_value(parameter, {}))) +
               unit;
    }
    Parameter narrowed = parameter;
    narrowed.minimum = limit.low;
    narrowed.maximum = limit.high;
    if (parameter.kind != Kind::choice) return describe_range(narrowed);
    std::vector<std::string_view> names;
    for (const double step : limit.steps()) {
        names.push_back(parameter.choices[static_cast<std::size_t>(step)].name);
    }
    return list_of(names);
}

Value Limits::nearest(const Parameter& parameter, Value value) const {
    if (!narrows(parameter)) return value;
    auto* bands = std::get_if<Bands>(&value);
    if (bands == nullptr) return of(parameter).nearest(std::get<double>(value));
    for (std::size_t band = 0; band < band_count; ++band) {
        (*bands)[band] = of(parameter, band).nearest((*bands)[band]);
    }
    return value;
}

std::string Limits::why_not(const Parameter& parameter, const Value& value) const {
    return std::string(parameter.name) + " is " + describe(parameter) +
           " by the configuration's limits, not " + value_text(parameter, value);
}

Settings Limits::clamp(Settings settings, double sample_rate) const {
    for (const Limit& limit : limits_) {
        const Parameter& parameter = *limit.parameter;
        if (!parameter.is_stored()) continue;
        Value value = get_value(parameter, settings);
        // A sound with no gate is nearest to one with the longest.
        if (parameter.is_off_beyond_maximum && value == Value(parameter.minimum) &&
            limit.low > parameter.minimum) {
            value = limit.high;
        }
        value = nearest(parameter, value);
        if (value != get_value(parameter, settings)) set_value(parameter, settings, value);
    }
    const Parameter* view = first_passed(settings, sample_rate);
    return view == nullptr ? settings : with_density_held(*this, of(*view), settings, sample_rate);
}

const Parameter* Limits::first_passed(const Settings& settings, double sample_rate) const {
    for (const Limit& limit : limits_) {
        const Value value = get_value(*limit.parameter, settings, sample_rate);
        if (nearest(*limit.parameter, value) != value) return limit.parameter;
    }
    return nullptr;
}

}  // namespace ffdn
