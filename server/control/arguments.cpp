#include "server/control/arguments.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <type_traits>

#include "core/parameters/text.hpp"
#include "core/parameters/words.hpp"
#include "protocol/osc.hpp"

namespace ffdn {
namespace {

[[noreturn]] void refuse(std::string_view name, const std::string& rest) {
    throw Refusal(ErrorCode::type, std::string(name) + " " + rest);
}

/// The decimal that the sender meant: 2.4, not 2.4000000953674316.
double widened(float number) {
    std::array<char, 32> text{};
    double wide = number;
    const char* end = std::to_chars(text.data(), text.data() + text.size(), number).ptr;
    std::from_chars(text.data(), end, wide);
    return wide;
}

double number_of(const Argument& argument, std::string_view name) {
    const auto convert = [&]<class Type>(const Type& value) -> double {
        if constexpr (std::is_same_v<Type, std::string>) {
            return parse_number(value, name);
        } else if constexpr (std::is_same_v<Type, Opaque>) {
            refuse(name, "needs a number, not the OSC type " + in_quotes({&value.tag, 1}));
        } else if constexpr (std::is_same_v<Type, float>) {
            return widened(value);
        } else {
            return static_cast<double>(value);
        }
    };
    const double number = std::visit(convert, argument);
    if (!std::isfinite(number)) refuse(name, "needs a finite number, not " + format_number(number));
    return number;
}

/// The arguments between spaces, if all are strings.
std::optional<std::string> as_words(const Message& message) {
    std::string words;
    for (const Argument& argument : message.arguments) {
        const auto* word = std::get_if<std::string>(&argument);
        if (word == nullptr) return std::nullopt;
        words += (words.empty() ? "" : " ") + *word;
    }
    return words;
}

Bands bands_from(const Message& message, std::string_view name) {
    std::vector<double> numbers;
    for (const Argument& argument : message.arguments) {
        const char tag = type_tag(argument);
        if (tag != '[' && tag != ']') numbers.push_back(number_of(argument, name));
    }
    if (numbers.size() != band_count) {
        refuse(name, "needs ten numbers, not " + std::to_string(numbers.size()));
    }
    Bands bands{};
    std::ranges::copy(numbers, bands.begin());
    return bands;
}

}  // namespace

Value value_from(const Message& message, const Parameter& parameter) {
    if (const auto words = as_words(message)) return parse_value(parameter, *words);
    if (parameter.kind == Kind::bands) return bands_from(message, parameter.name);
    return number_from(message, parameter.name);
}

double number_from(const Message& message, std::string_view name) {
    if (message.arguments.size() != 1) {
        refuse(name, "takes one value, not " + std::to_string(message.arguments.size()));
    }
    return number_of(message.arguments.front(), name);
}

double take_seconds(Message& message, std::string_view name) {
    std::vector<Argument>& arguments = message.arguments;
    const Argument last = arguments.back();
    arguments.pop_back();
    const auto* word = std::get_if<std::string>(&last);
    if (word == nullptr) return number_of(last, name);

    const bool is_unit = equal_ignoring_case(*word, "s") || equal_ignoring_case(*word, "ms");
    const auto* digits =
        is_unit && arguments.size() > 1 ? std::get_if<std::string>(&arguments.back()) : nullptr;
    if (digits == nullptr) return parse_number(*word, name, "s");
    const double seconds = parse_number(*digits + *word, name, "s");
    arguments.pop_back();
    return seconds;
}

std::string name_from(const Message& message, std::string_view command) {
    if (message.arguments.size() > 1) {
        refuse(command, "takes one name; put double quotes round a name with spaces");
    }
    const auto name = as_words(message);
    if (!name) refuse(command, "needs a name; send it as a string, even if it is a number");
    if (name->empty()) refuse(command, "needs a name");
    return *name;
}

std::string name_or_number_from(const Message& message, std::string_view command) {
    const char tag = message.arguments.size() == 1 ? type_tag(message.arguments.front()) : 's';
    if (tag == 'h') return std::to_string(std::get<std::int64_t>(message.arguments.front()));
    const bool is_number = tag == 'i' || tag == 'f' || tag == 'd';
    return is_number ? format_number(number_from(message, command)) : name_from(message, command);
}

bool fires_trigger(const Message& message, std::string_view trigger) {
    if (message.arguments.empty()) return true;
    const char tag = type_tag(message.arguments.front());
    if (message.arguments.size() == 1 && (tag == 'N' || tag == 'I')) return true;
    const Parameter button{
        .name = trigger, .label{}, .group{}, .change = {}, .kind = Kind::toggle, .help{}};
    return std::get<double>(value_from(message, button)) != 0;
}

std::vector<Argument> arguments_for(const Parameter& parameter, const Value& value) {
    if (const auto* bands = std::get_if<Bands>(&value)) return {bands->begin(), bands->end()};
    const double number = std::get<double>(value);
    switch (parameter.kind) {
        case Kind::real: return {number};
        case Kind::choice: return {format_value(parameter, value)};
        case Kind::toggle: return {number != 0};
        default: return {static_cast<std::int32_t>(number)};
    }
}

}  // namespace ffdn
