// What every transport turns its bytes into, and what comes back. Plain data, for any thread.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "core/parameters/refusal.hpp"

namespace ffdn {

/// An OSC argument that no address takes as a value: a blob, time tag, character, colour, MIDI
/// message, nil, impulse or array bracket.
struct Opaque {
    char tag = 'N';
    std::string bytes{};

    bool operator==(const Opaque&) const = default;
};

/// The text protocol's arguments are all strings.
using Argument = std::variant<std::int32_t, std::int64_t, float, double, bool, std::string, Opaque>;

struct Message {
    std::string address;
    std::vector<Argument> arguments{};

    bool operator==(const Message&) const = default;
};

/// The answer to one command or one OSC packet.
struct Reply {
    std::vector<Message> data{};
    /// If set, there is no data.
    std::optional<Refusal> refusal{};
    /// The address of the message that was refused.
    std::string refused_address{};
};

}  // namespace ffdn
