// OSC 1.0 packets, with the type tags of OSC 1.1. No sockets; any thread.
#pragma once

#include <cstddef>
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

std::string encode_osc(const Message& message);

/// The character that stands for the argument in a type tag string.
char type_tag(const Argument& argument);

/// Doubles as floats and switches as integers, since many clients read nothing else.
Message with_basic_types(Message message);

/// `/error address code sentence`, cut short enough for one datagram.
Message error_message(std::string_view address, const Refusal& refusal);

}  // namespace ffdn
