// The operation counts of Schlecht and Habets 2020, table I, taken from real matrices. Not for the
// audio thread.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/analysis/matrix/operations.hpp"

namespace ffdn {

struct OperationsResult {
    std::size_t lines;
    /// 0 is the scalar matrix that the paper compares with.
    int stages;
    OperationCount paper;
    std::size_t paper_pulses;
    OperationCount counted{};
    /// In the filter from the first line to itself.
    std::size_t pulses = 0;
};

std::vector<OperationsResult> operations_study(std::uint64_t seed);

}  // namespace ffdn
