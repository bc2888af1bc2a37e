#include "core/analysis/studies/study_networks.hpp"

#include <numeric>
#include <utility>

#include "core/matrices/unitary.hpp"

namespace ffdn {

Cascade study_velvet_matrix(std::size_t lines, int stages, Random& random) {
    Cascade cascade{MatrixStage{unitary_matrix(Unitary::hadamard, lines, random)}};
    int slot_samples = study_samples_per_pulse;
    for (int stage = 0; stage < stages; ++stage) {
        DelayStage delays;
        for (int line = 0; line < static_cast<int>(lines); ++line) {
            const int jitter = stage == 0 ? random.integer(0, slot_samples - 1) : 0;
            delays.samples.push_back(line * slot_samples + jitter);
        }
        cascade.emplace_back(std::move(delays));
        cascade.emplace_back(MatrixStage{hadamard_matrix(lines)});
        slot_samples *= static_cast<int>(lines);
    }
    return cascade;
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
