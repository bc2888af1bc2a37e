// OSC 1.0 packets, with the type tags of OSC 1.1. No sockets; any thread.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "protocol/message.hpp"

namespace ffdn {

inline constexpr std::size_t largest_packet_bytes = 65536;
inline constexpr int deepest_bundle = 8;

/// The messages of a packet in order, however its bundles nest. Time tags are dropped. Throws a
/// Refusal if any part is malformed or past a limit.
std::vector<Message> decode_osc(std::string_view packet);

/// The size of the packet that `stream` starts with, going by its type tags; nothing if it takes
/// more bytes to tell. A bundle ends where the next packet starts, or with `stream` if that
/// `is_all`. Throws a Refusal if no packet starts so.
std::optional<std::size_t> measure_osc(std::string_view stream, bool is_all);

std::string encode_osc(const Message& message);

/// The character that stands for the argument in a type tag string.
char type_tag(const Argument& argument);

/// Doubles as floats and switches as integers, since many clients read nothing else.
Message with_basic_types(Message message);

/// `/error address code sentence`, cut short enough for one datagram.
Message error_message(std::string_view address, const Refusal& refusal);

}  // namespace ffdn
