// The matrices that multiply their pulses by the number of lines at every stage: dense,
// paraunitary Hadamard and velvet. Schlecht and Habets 2020, sections III-E and III-F.
#include <algorithm>
#include <cmath>

#include "core/design/matrices.hpp"
#include "core/design/unitary.hpp"

namespace ffdn {
namespace {

/// Gives each line a slot of its own, and a random place in it for the `filled` samples of pulses
/// that the earlier stages made. So no two pulses ever meet, and all keep the same magnitude.
DelayStage slotted_delays(std::size_t lines, double slot_samples, int filled, Random& random) {
    const auto slot_start = [&](std::size_t slot) {
        return static_cast<int>(static_cast<double>(slot) * slot_samples);
    };
    DelayStage stage{{0}};
    for (std::size_t slot = 1; slot < lines; ++slot) {
        stage.samples.push_back(random.integer(slot_start(slot), slot_start(slot + 1) - filled));
    }
    random.shuffle(stage.samples);
    return stage;
}

Cascade scattering_cascade(const MatrixShape& shape, Unitary unitary, double samples_per_pulse,
                           Random& random) {
    Cascade cascade{MatrixStage{unitary_matrix(unitary, shape.lines, random)}};
    double slot_samples = samples_per_pulse;
    int filled = 1;
    for (int stage = 0; stage < shape.stages; ++stage) {
        const DelayStage delays = slotted_delays(shape.lines, slot_samples, filled, random);
        cascade.emplace_back(delays);
        cascade.emplace_back(MatrixStage{unitary_matrix(unitary, shape.lines, random)});
        filled += std::ranges::max(delays.samples);
        slot_samples *= static_cast<double>(shape.lines);
    }
    return cascade;
}

}  // namespace

Cascade dense_matrix(const MatrixShape& shape, Random& random) {
    return scattering_cascade(shape, Unitary::random, 1, random);
}

Cascade paraunitary_hadamard_matrix(const MatrixShape& shape, Random& random) {
    return scattering_cascade(shape, Unitary::hadamard, 1, random);
}

Cascade velvet_matrix(const MatrixShape& shape, Random& random) {
    const double pulses = std::pow(static_cast<double>(shape.lines), shape.stages);
    return scattering_cascade(shape, shape.unitary, std::max(1.0, shape.spread_samples / pulses),
                              random);
}

}  // namespace ffdn
