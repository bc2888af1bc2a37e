#include "core/analysis/matrix/operations.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <set>

namespace ffdn {
namespace {

/// Whether it is Sylvester's matrix but for scale, signs and order. Then its rows, with the first
/// row and column made positive, are distinct and closed under multiplication.
bool has_fast_transform(const Matrix& matrix) {
    const double size = std::abs(matrix(0, 0));
    if (matrix.rows() < 2 || size == 0) return false;
    std::set<std::uint64_t> patterns;
    for (std::size_t row = 0; row < matrix.rows(); ++row) {
        std::uint64_t pattern = 0;
        for (std::size_t column = 0; column < matrix.columns(); ++column) {
            if (std::abs(std::abs(matrix(row, column)) - size) > 1e-9 * size) return false;
            const double sign =
                matrix(row, column) * matrix(row, 0) * matrix(0, column) * matrix(0, 0);
            pattern = 2 * pattern + (sign < 0 ? 1 : 0);
        }
        patterns.insert(pattern);
    }
    for (const std::uint64_t first : patterns) {
        for (const std::uint64_t second : patterns) {
            if (!patterns.contains(first ^ second)) return false;
        }
    }
    return patterns.size() == matrix.rows();
}

struct Counter {
    std::size_t lines;
    OperationCount count{};
    bool has_transform = false;
    bool has_gain = false;

    void multiply_add(std::size_t times) {
        count.multiplications += times;
        count.additions += times;
    }

    void operator()(const DelayStage& /*stage*/) { count.delay_accesses += 2 * lines; }

    void operator()(const MatrixStage& stage) {
        if (has_fast_transform(stage.matrix)) {
            count.additions += lines * std::countr_zero(lines);
            has_transform = true;
        } else {
            multiply_add(lines * lines - std::ranges::count(stage.matrix.values(), 0.0));
        }
    }

    void operator()(const GainStage& stage) {
        if (std::ranges::all_of(stage.gains, [](double gain) { return std::abs(gain) == 1; }))
            return;
        count.multiplications += lines;
        has_gain = true;
    }

    void operator()(const FilterStage& stage) {
        for (const Filter& filter : stage.filters) {
            count.multiplications += 5 * filter.size();
            count.additions += 4 * filter.size();
        }
    }

    void operator()(const ElementalStage& stage) {
        multiply_add(2 * lines);
        if (stage.loss != 1) ++count.multiplications;
        count.delay_accesses += 2;
    }

    void operator()(const AllpassStage& stage) {
        multiply_add(2 * lines);
        count.multiplications += stage.losses.size();
        count.delay_accesses += 2 * lines;
        (*this)(FilterStage{stage.filters});
    }

    void operator()(const FirStage& stage) {
        for (const Matrix& tap : stage.taps) {
            const std::size_t entries = lines * lines - std::ranges::count(tap.values(), 0.0);
            multiply_add(entries);
            if (entries > 0 && stage.taps.size() > 1) count.delay_accesses += lines;
        }
    }
};

}  // namespace

OperationCount count_operations(std::span<const Stage> cascade, std::size_t lines) {
    Counter counter{lines};
    for (const Stage& stage : cascade) std::visit(counter, stage);
    if (counter.has_transform && !counter.has_gain) counter.count.multiplications += lines;
    counter.count.delay_accesses += 2 * lines;
    return counter.count;
}

}  // namespace ffdn
