// The two choices that pick a feedback matrix. Plain data, for any thread.
#pragma once

#include <cstdint>

namespace ffdn {

/// A place in the table of matrix_types.cpp. A row needs a name here only if code refers to it.
enum class MatrixType : std::uint8_t {
    scalar,
    delay,
    elemental,
    dense,
    hadamard,
    velvet,
    allpass,
    custom,
};

/// Clients choose by index, so new ones go at the end.
enum class Unitary : std::uint8_t { hadamard, householder, circulant, random };

}  // namespace ffdn
