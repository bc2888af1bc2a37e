// Numbers of four or eight bytes in network order. For any thread.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <type_traits>

namespace ffdn {

template <class Number>
using BitsOf = std::conditional_t<sizeof(Number) == 4, std::uint32_t, std::uint64_t>;

/// `bytes` is at least as long as the number.
template <class Number>
Number read_big_endian(std::string_view bytes) {
    BitsOf<Number> bits = 0;
    for (const char byte : bytes.substr(0, sizeof bits)) {
        bits = bits << 8 | static_cast<unsigned char>(byte);
    }
    return std::bit_cast<Number>(bits);
}

template <class Number>
void append_big_endian(std::string& bytes, Number number) {
    const auto bits = std::bit_cast<BitsOf<Number>>(number);
    for (std::size_t byte = sizeof bits; byte-- > 0;) bytes += static_cast<char>(bits >> 8 * byte);
}

}  // namespace ffdn
