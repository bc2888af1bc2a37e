#include "core/parameters/text.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <vector>

#include "core/parameters/values.hpp"
#include "core/parameters/words.hpp"

namespace ffdn {
namespace {

/// A number written in `written` is `factor` times as many of `unit`.
struct Conversion {
    std::string_view unit;
    std::string_view written;
    double factor;
};

constexpr auto conversions = std::to_array<Conversion>({
    {"s", "ms", 1e-3},
    {"s", "sec", 1},
    {"ms", "s", 1e3},
    {"Hz", "kHz", 1e3},
    {"Hz", "k", 1e3},
    {"m", "cm", 1e-2},
    {"", "%", 1e-2},
    {"", "x", 1},
});

[[noreturn]] void refuse(std::string_view name, const std::string& rest) {
    throw Refusal(ErrorCode::type, std::string(name) + " " + rest);
}

bool starts_like_number(std::string_view text) {
    return !text.empty() && std::string_view("+-.0123456789").find(text[0]) != text.npos;
}

double parse_choice(const Parameter& parameter, std::string_view text) {
    if (starts_like_number(text)) return parse_number(text, parameter.name);
    std::vector<std::string_view> names;
    for (const Choice& choice : parameter.choices) {
        if (equal_ignoring_case(text, choice.name) ||
            (!text.empty() && equal_ignoring_case(text, choice.alias))) {
            return static_cast<double>(names.size());
        }
        names.push_back(choice.name);
    }
    throw Refusal(ErrorCode::range, std::string(parameter.name) + " is " + list_of(names) +
                                        ", not " + in_quotes(text) + did_you_mean(text, names));
}

double parse_toggle(const Parameter& parameter, std::string_view text) {
    if (starts_like_number(text)) return parse_number(text, parameter.name);
    const std::string word = lower_case(text);
    if (word == "on" || word == "true" || word == "yes") return 1;
    if (word == "off" || word == "false" || word == "no") return 0;
    refuse(parameter.name, "is on or off, not " + in_quotes(text));
}

/// Takes "1 1 ..." and "[1, 1, ...]". A comma with no space after it parts numbers only where there
/// are no spaces at all, so that a decimal comma is never read as two numbers.
Bands parse_bands(const Parameter& parameter, std::string_view text) {
    if (text.starts_with('[') && text.ends_with(']')) {
        text = trimmed(text.substr(1, text.size() - 2));
    }
    const std::string_view separators = text.find_first_of(" \t") == text.npos ? "," : " \t";
    std::vector<double> numbers;
    while (!text.empty()) {
        const std::size_t end = std::min(text.find_first_of(separators), text.size());
        std::string_view word = text.substr(0, end);
        if (word.ends_with(',')) word.remove_suffix(1);
        numbers.push_back(parse_number(word, parameter.name));
        text = trimmed(text.substr(std::min(end + 1, text.size())));
    }
    if (numbers.size() != band_count) {
        refuse(parameter.name, "needs ten numbers, not " + std::to_string(numbers.size()));
    }
    Bands bands{};
    std::ranges::copy(numbers, bands.begin());
    return bands;
}

std::string display_number(const Parameter& parameter, double number) {
    if (parameter.unit == "dB") return format_number(std::round(number * 10) / 10 + 0.0) + " dB";
    number = rounded(number, 3);
    if (parameter.unit == "Hz" && number >= 1000) {
        return format_number(rounded(number / 1000, 3)) + " kHz";
    }
    const std::string digits = format_number(std::round(number * 1e4) / 1e4);
    return parameter.unit.empty() ? digits : digits + " " + std::string(parameter.unit);
}

}  // namespace

double parse_number(std::string_view text, std::string_view name, std::string_view unit) {
    text = trimmed(text);
    if (text.find(',') != text.npos) {
        refuse(name, "needs a decimal point, not the comma in " + in_quotes(text));
    }
    // Manuals and word processors write the minus sign as U+2212.
    constexpr std::string_view typeset_minus = "\xe2\x88\x92";
    std::string plain(text);
    if (text.starts_with(typeset_minus)) plain.replace(0, typeset_minus.size(), "-");
    if (text.starts_with('+') && !text.starts_with("+-")) plain.erase(0, 1);

    double number = 0;
    const auto [end, error] = std::from_chars(plain.data(), plain.data() + plain.size(), number);
    if (error == std::errc::invalid_argument)
        refuse(name, "needs a number, not " + in_quotes(text));

    const std::string_view written = trimmed(std::string_view(plain).substr(end - plain.data()));
    if (!written.empty() && !equal_ignoring_case(written, unit)) {
        const auto* conversion = std::ranges::find_if(conversions, [&](const Conversion& known) {
            return known.unit == unit && equal_ignoring_case(known.written, written);
        });
        if (conversion == conversions.end()) {
            const std::string of_unit = unit.empty() ? "" : " in " + std::string(unit);
            refuse(name, "needs one number" + of_unit + ", not " + in_quotes(text));
        }
        number = rounded(number * conversion->factor, 15);
    }
    if (error != std::errc() || !std::isfinite(number)) {
        refuse(name, "needs a finite number, not " + in_quotes(text));
    }
    return number;
}

Value parse_value(const Parameter& parameter, std::string_view text) {
    text = trimmed(text);
    switch (parameter.kind) {
        case Kind::choice: return parse_choice(parameter, text);
        case Kind::toggle: return parse_toggle(parameter, text);
        case Kind::bands: return parse_bands(parameter, text);
        default:
            if (parameter.off_at && equal_ignoring_case(text, "off")) return *parameter.off_at;
            return parse_number(text, parameter.name, parameter.unit);
    }
}

OutputLayout parse_output_layout(std::string_view text) {
    const auto* name = std::ranges::find(output_layout_names, lower_case(text));
    if (name == output_layout_names.end()) {
        throw Refusal(ErrorCode::range, "layout is " + list_of(output_layout_names) + ", not " +
                                            in_quotes(text) +
                                            did_you_mean(text, output_layout_names));
    }
    return static_cast<OutputLayout>(name - output_layout_names.begin());
}

std::string format_number(double number) {
    const double size = std::abs(number);
    const bool plain = size == 0 || (size >= 1e-6 && size < 1e16);
    std::array<char, 40> text{};
    const auto format = plain ? std::chars_format::fixed : std::chars_format::scientific;
    return {text.data(), std::to_chars(text.data(), text.data() + text.size(), number, format).ptr};
}

std::string format_value(const Parameter& parameter, const Value& value) {
    if (const auto* bands = std::get_if<Bands>(&value)) {
        std::string text;
        for (const double band : *bands) text += (text.empty() ? "" : " ") + format_number(band);
        return text;
    }
    const double number = std::get<double>(value);
    if (parameter.kind != Kind::choice) return format_number(number);
    return std::string(parameter.choices[static_cast<std::size_t>(number)].name);
}

std::string display_value(const Parameter& parameter, const Value& value) {
    if (const auto* bands = std::get_if<Bands>(&value)) {
        if (value == get_value(parameter, {})) return "flat";
        Bands shown = *bands;
        for (double& band : shown) band = rounded(band, 2);
        return format_value(parameter, shown);
    }
    const double number = std::get<double>(value);
    if (parameter.kind == Kind::toggle) return number != 0 ? "on" : "off";
    if (parameter.kind != Kind::real) return format_value(parameter, value);
    return number == parameter.off_at ? "off" : display_number(parameter, number);
}

double rounded(double number, int digits) {
    std::array<char, 40> text{};
    const char* end = std::to_chars(text.data(), text.data() + text.size(), number,
                                    std::chars_format::scientific, digits - 1)
                          .ptr;
    std::from_chars(text.data(), end, number);
    return number;
}

}  // namespace ffdn
