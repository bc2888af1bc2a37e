#include "core/parameters/values.hpp"

#include <algorithm>
#include <cmath>
#include <type_traits>

#include "core/parameters/text.hpp"
#include "core/parameters/words.hpp"

namespace ffdn {
namespace {

/// Enough to hide the rounding errors of a quotient, and a float's worth for a fader.
constexpr int density_digits = 12;
constexpr int fader_digits = 9;

/// The pulses in one velvet filter, with as many of the stages as fit in `spread_ms`.
double pulses_within(const Settings& settings, double spread_ms, double sample_rate) {
    const double samples = std::round(spread_ms * sample_rate / 1000);
    double pulses = settings.lines;
    for (int stage = 1; stage < settings.stages && pulses * settings.lines <= samples; ++stage) {
        pulses *= settings.lines;
    }
    return pulses;
}

double density_of(double pulses, double spread_ms, double sample_rate) {
    return rounded(std::min(1.0, pulses * 1000 / (spread_ms * sample_rate)), density_digits);
}

void set_density(const Parameter& spread, Settings& settings, double density, double sample_rate) {
    const double pulses = pulses_within(settings, spread.maximum, sample_rate);
    settings.spread_ms =
        std::clamp(pulses * 1000 / (density * sample_rate), spread.minimum, spread.maximum);
}

/// The parameter with the range that it has now: density reaches only as far as spread does.
Parameter as_reachable(Parameter parameter, const Settings& settings, double sample_rate) {
    if (parameter.is_stored()) return parameter;
    const Parameter& spread = parameter.as_stored();
    const double pulses = pulses_within(settings, spread.maximum, sample_rate);
    parameter.minimum = density_of(pulses, spread.maximum, sample_rate);
    parameter.maximum = density_of(pulses, spread.minimum, sample_rate);
    return parameter;
}

double nearest_number(const Parameter& parameter, double number) {
    if (!std::isfinite(number)) {
        throw Refusal(ErrorCode::type, std::string(parameter.name) +
                                           " needs a finite number, not " + format_number(number));
    }
    // Adding zero turns a negative zero into the plain one.
    number = std::clamp(number, parameter.minimum, parameter.maximum) + 0.0;
    if (parameter.kind == Kind::real || parameter.kind == Kind::bands) return number;
    if (parameter.kind == Kind::power_of_two) return std::exp2(std::round(std::log2(number)));
    return std::round(number);
}

void check_number(const Parameter& parameter, double number) {
    if (nearest_number(parameter, number) == number) return;
    const bool inside = number > parameter.minimum && number < parameter.maximum;
    const bool fraction = inside && parameter.kind == Kind::integer;
    throw Refusal(fraction ? ErrorCode::type : ErrorCode::range,
                  std::string(parameter.name) + " is " +
                      (fraction ? "a whole number" : describe_range(parameter)) +
                      (parameter.is_stored() ? "" : " with these lines and stages") + ", not " +
                      format_number(number));
}

void check_shape(const Parameter& parameter, const Value& value) {
    if (std::holds_alternative<Bands>(value) != (parameter.kind == Kind::bands)) {
        throw Refusal(ErrorCode::type,
                      std::string(parameter.name) + " is " + describe_range(parameter));
    }
}

template <class Member>
constexpr bool is_view = std::is_same_v<Member, std::monostate>;
template <class Member>
constexpr bool is_bands = std::is_same_v<Member, Bands Settings::*>;

void store(const Parameter& parameter, Settings& settings, const Value& value, double sample_rate) {
    const auto write = [&]<class Member>(Member member) {
        if constexpr (is_view<Member>) {
            set_density(parameter.as_stored(), settings, std::get<double>(value), sample_rate);
        } else if constexpr (is_bands<Member>) {
            settings.*member = std::get<Bands>(value);
        } else {
            using Type = std::remove_reference_t<decltype(settings.*member)>;
            using Number = std::conditional_t<std::is_floating_point_v<Type>, double, int>;
            settings.*member = static_cast<Type>(static_cast<Number>(std::get<double>(value) + 0));
        }
    };
    std::visit(write, parameter.field);
}

}  // namespace

Value get_value(const Parameter& parameter, const Settings& settings, double sample_rate) {
    const auto read = [&]<class Member>(Member member) -> Value {
        if constexpr (is_view<Member>) {
            const double pulses = pulses_within(settings, settings.spread_ms, sample_rate);
            return density_of(pulses, settings.spread_ms, sample_rate);
        } else if constexpr (is_bands<Member>) {
            return settings.*member;
        } else {
            return static_cast<double>(settings.*member);
        }
    };
    return std::visit(read, parameter.field);
}

void set_value(const Parameter& parameter, Settings& settings, const Value& value,
               double sample_rate) {
    check_shape(parameter, value);
    if (const auto* bands = std::get_if<Bands>(&value)) {
        for (const double band : *bands) check_number(parameter, band);
    } else {
        check_number(as_reachable(parameter, settings, sample_rate), std::get<double>(value));
    }
    const double* choice = std::get_if<double>(&value);
    if (choice != nullptr && parameter.needs(*choice) == Needs::recording &&
        settings.recorded.is_empty()) {
        throw Refusal(ErrorCode::failed,
                      "early_type can't be recorded: this sound has no recorded reflections; "
                      "load a preset that 'ffdn fit' has made");
    }
    store(parameter, settings, value, sample_rate);
}

Value nearest_value(const Parameter& parameter, const Settings& settings, const Value& value,
                    double sample_rate) {
    check_shape(parameter, value);
    if (const auto* number = std::get_if<double>(&value)) {
        return nearest_number(as_reachable(parameter, settings, sample_rate), *number);
    }
    Bands bands = std::get<Bands>(value);
    for (double& band : bands) band = nearest_number(parameter, band);
    return bands;
}

void assign(Settings& settings, std::string_view name, std::string_view text, double sample_rate) {
    const Parameter& parameter = parameter_named(name);
    set_value(parameter, settings, parse_value(parameter, text), sample_rate);
}

Settings with_preset(const Settings& current, const Settings& preset) {
    Settings loaded = preset;
    for (const Parameter& parameter : parameters()) {
        if (parameter.scope == Scope::reverb) {
            store(parameter, loaded, get_value(parameter, current), default_sample_rate);
        }
    }
    return loaded;
}

double to_norm(const Parameter& parameter, double value) {
    const double low = parameter.minimum;
    const double high = parameter.maximum;
    if (parameter.kind == Kind::choice) return value;
    if (parameter.taper() == Taper::linear) return (value - low) / (high - low);
    return std::log(value / low) / std::log(high / low);
}

double from_norm(const Parameter& parameter, double norm) {
    const double low = parameter.minimum;
    const double high = parameter.maximum;
    if (parameter.kind == Kind::choice) return nearest_number(parameter, norm);
    const double value = parameter.taper() == Taper::linear ? std::lerp(low, high, norm)
                                                            : low * std::pow(high / low, norm);
    return nearest_number(parameter,
                          parameter.kind == Kind::real ? rounded(value, fader_digits) : value);
}

std::string describe_range(const Parameter& parameter) {
    if (parameter.kind == Kind::toggle) return "on or off";
    if (parameter.kind == Kind::choice) {
        std::vector<std::string_view> names;
        for (const Choice& choice : parameter.choices) names.push_back(choice.name);
        return list_of(names);
    }
    std::string range = format_number(parameter.minimum);
    if (parameter.kind == Kind::power_of_two) {
        for (auto step = static_cast<int>(2 * parameter.minimum); step < parameter.maximum;
             step *= 2) {
            range += ", " + std::to_string(step);
        }
        return range + " or " + format_number(parameter.maximum);
    }
    range += " to " + format_number(parameter.maximum);
    if (parameter.kind == Kind::bands) range = "ten numbers, " + range;
    return parameter.unit.empty() ? range : range + " " + std::string(parameter.unit);
}

}  // namespace ffdn
