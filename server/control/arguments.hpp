// Between a message's arguments and a parameter's value. For any thread but the audio thread.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/parameters/table.hpp"
#include "protocol/message.hpp"

namespace ffdn {

// Each of these throws a Refusal if the arguments are of the wrong kind.

Value value_from(const Message& message, const Parameter& parameter);

/// The only argument, as a finite number. A string may hold it.
double number_from(const Message& message, std::string_view name);

/// Takes the last argument off, as a time. Text may give its unit, also as a word of its own.
double take_seconds(Message& message, std::string_view name);

/// The only argument, as a name.
std::string name_from(const Message& message, std::string_view command);

/// The same, for a name that is only looked up. Cue programs send whatever looks like a number as
/// one, so a number stands for its digits.
std::string name_or_number_from(const Message& message, std::string_view command);

/// A button sends 1 when pressed and 0 when released.
bool fires_trigger(const Message& message, std::string_view trigger);

/// A choice goes by its name.
std::vector<Argument> arguments_for(const Parameter& parameter, const Value& value);

/// The index that a step beyond either end of `count` choices comes round to.
inline std::size_t wrapped(std::ptrdiff_t index, std::size_t count) {
    const auto size = static_cast<std::ptrdiff_t>(count);
    return static_cast<std::size_t>((index % size + size) % size);
}

}  // namespace ffdn
