// The ranges to which an owner has narrowed one reverb's parameters. Plain data, for any thread but
// the audio thread.
#pragma once

#include <bitset>
#include <cstddef>
#include <string>
#include <vector>

#include "core/parameters/table.hpp"

namespace ffdn {

/// The values that one number may take. By default, all that its parameter has.
struct Limit {
    const Parameter* parameter;
    double low = parameter->minimum;
    double high = parameter->maximum;
    /// The choices between those two that are not allowed, by index.
    std::bitset<32> left_out{};

    [[nodiscard]] bool is_lock() const { return low == high; }
    [[nodiscard]] bool allows(double value) const { return nearest(value) == value; }
    [[nodiscard]] double nearest(double value) const;
    /// Each value that it allows, for a choice, a switch or a power of two. Empty for the others.
    [[nodiscard]] std::vector<double> steps() const;

    /// What a control spans. A lock has no length, so its control keeps the whole range.
    [[nodiscard]] Limit travel() const { return is_lock() ? Limit{parameter} : *this; }
    /// As the functions of values.hpp with these names, over that travel.
    [[nodiscard]] double to_norm(double value) const;
    [[nodiscard]] double from_norm(double norm) const;

    bool operator==(const Limit&) const = default;
};

class Limits {
public:
    /// A parameter with bands is given one for each, in order. Both ends are values that it takes.
    void add(const Limit& limit) { limits_.push_back(limit); }

    [[nodiscard]] bool is_empty() const { return limits_.empty(); }
    [[nodiscard]] bool narrows(const Parameter& parameter) const;
    [[nodiscard]] Limit of(const Parameter& parameter, std::size_t band = 0) const;
    /// Whether its control can never move anything. A view and what it shows are locked together.
    /// A `mute` that is locked off still has to open a reverb after `panic`.
    [[nodiscard]] bool is_read_only(const Parameter& parameter) const;
    /// "-60 to -12 dB", "scalar or velvet", "locked at off".
    [[nodiscard]] std::string describe(const Parameter& parameter) const;

    /// By this parameter's own limit alone.
    [[nodiscard]] Value nearest(const Parameter& parameter, Value value) const;
    /// The sentence that refuses a value which `nearest` would change.
    [[nodiscard]] std::string why_not(const Parameter& parameter, const Value& value) const;

    /// The nearest sound that keeps to them all. It needs no memory. To hold `density` it moves
    /// `spread`, or failing that `stages`, or `lines`.
    [[nodiscard]] Settings clamp(Settings settings, double sample_rate) const;
    /// The first parameter that is past its limit, or null.
    [[nodiscard]] const Parameter* first_passed(const Settings& settings, double sample_rate) const;

    bool operator==(const Limits&) const = default;

private:
    std::vector<Limit> limits_;
};

}  // namespace ffdn
