// The structure of a network's feedback matrix: Schlecht and Habets 2020, sections II and III. Not
// for the audio thread.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/analysis/matrix/group_delay.hpp"
#include "core/analysis/matrix/operations.hpp"
#include "core/analysis/numerics/parallel.hpp"
#include "core/network/network.hpp"

namespace ffdn {

/// The cascade with no filters or losses, and only the signs of its gains.
Cascade without_attenuation(std::span<const Stage> cascade);

/// The taps of the matrix without its attenuation. Allpass filters never end, and are followed
/// until about 60 dB down. Throws std::length_error if they would fill too much memory.
FirStage lossless_filters(const Network& network);

/// One entry of a filter matrix.
std::vector<double> filter_between(const FirStage& filters, std::size_t from, std::size_t to);

/// The samples that stand above rounding error.
std::size_t count_pulses(std::span<const double> filter);

/// Of the matrix without its attenuation, except where the name says otherwise.
struct Inspection {
    /// The largest entry of AᴴA − I on the unit circle.
    double paraunitarity_error = 0;
    /// The degree of det A, which is the McMillan degree if A is paraunitary.
    std::int64_t determinant_degree = 0;
    /// What that should equal. A FIR stage doesn't declare its delays, so then there is none.
    std::optional<std::int64_t> inner_delay_sum;
    std::int64_t main_delay_sum = 0;
    std::int64_t attenuation_filter_order = 0;

    FirStage filters;
    /// Whether `filters` is only the start of responses that never end.
    bool recursive = false;
    std::size_t fewest_pulses = 0;
    std::size_t most_pulses = 0;
    /// The mean over the filters, in pulses per sample.
    double density = 0;

    OperationCount operations;
    OperationCount operations_with_attenuation;
    GroupDelay group_delay;

    /// Allows for a matrix that was written with six digits.
    [[nodiscard]] bool paraunitary() const { return paraunitarity_error < 1e-5; }
    [[nodiscard]] std::int64_t system_order() const { return determinant_degree + main_delay_sum; }
};

/// Throws std::length_error at once if the matrix is too large.
Inspection inspect(const Network& network, const Progress& progress = {});

}  // namespace ffdn
