#include "core/analysis/studies/operations_study.hpp"

#include "core/analysis/matrix/inspection.hpp"
#include "core/matrices/matrix_types.hpp"
#include "core/network/evaluate.hpp"

namespace ffdn {

std::vector<OperationsResult> operations_study(std::uint64_t seed) {
    std::vector<OperationsResult> results{
        {2, 2, {4, 2, 12}, 4},     {2, 3, {6, 2, 16}, 16},    {2, 4, {8, 2, 20}, 64},
        {4, 2, {16, 4, 24}, 16},   {4, 3, {24, 4, 32}, 256},  {4, 4, {32, 4, 40}, 4096},
        {8, 2, {48, 8, 48}, 64},   {8, 3, {72, 8, 64}, 4096}, {8, 4, {96, 8, 80}, 262144},
        {16, 0, {256, 256, 0}, 1},
    };
    Random random(seed);
    for (OperationsResult& result : results) {
        const Cascade matrix =
            result.stages > 0
                ? paraunitary_hadamard_matrix({.lines = result.lines, .stages = result.stages},
                                              random)
                : scalar_matrix({.lines = result.lines, .unitary = Unitary::random}, random);
        result.counted = count_operations(matrix, result.lines);
        const FirStage filters = expand(matrix, result.lines, filter_length(matrix));
        result.pulses = count_pulses(filter_between(filters, 0, 0));
    }
    return results;
}

}  // namespace ffdn
