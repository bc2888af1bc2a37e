// What a feedback matrix costs for each sample, counted as in Schlecht and Habets 2020, table I.
// Not for the audio thread.
#pragma once

#include <cstddef>
#include <span>

#include "core/network/network.hpp"

namespace ffdn {

struct OperationCount {
    std::size_t additions = 0;
    std::size_t multiplications = 0;
    /// Reads and writes, those of the main delays included.
    std::size_t delay_accesses = 0;

    bool operator==(const OperationCount&) const = default;
};

/// A Hadamard matrix counts as a fast transform. Signs are free, and the scaling of all transforms
/// is one gain on each line. Any other matrix takes a multiply-add for each entry that is not 0.
OperationCount count_operations(std::span<const Stage> cascade, std::size_t lines);

}  // namespace ffdn
