#include "core/analysis/study_networks.hpp"

#include <cmath>
#include <numeric>
#include <utility>

#include "core/design/matrices.hpp"

namespace ffdn {

Cascade study_velvet_matrix(std::size_t lines, int stages, Random& random) {
    const MatrixShape shape{.lines = lines,
                            .unitary = Unitary::hadamard,
                            .stages = stages,
                            .spread_samples = 30 * std::pow(lines, stages)};
    return stages == 0 ? scalar_matrix(shape, random) : velvet_matrix(shape, random);
}

Network study_network(std::vector<int> delays, Cascade feedback) {
    Network network;
    network.sample_rate = study_sample_rate;
    network.input_gains = Matrix(delays.size(), 1, 1);
    network.output_gains = Matrix(1, delays.size(), 1);
    network.direct_gains = Matrix(1, 1);
    network.delays = std::move(delays);
    network.feedback = std::move(feedback);
    return network;
}

bool are_coprime(const std::vector<int>& delays) {
    for (std::size_t first = 0; first < delays.size(); ++first) {
        for (std::size_t second = 0; second < first; ++second) {
            if (std::gcd(delays[first], delays[second]) != 1) return false;
        }
    }
    return true;
}

}  // namespace ffdn
