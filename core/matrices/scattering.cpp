// The matrices that multiply their pulses by the number of lines at every stage: dense,
// paraunitary Hadamard and velvet. Schlecht and Habets 2020, sections III-E and III-F.
#include <algorithm>
#include <cmath>

#include "core/matrices/matrix_types.hpp"
#include "core/matrices/unitary.hpp"

namespace ffdn {
namespace {

/// Delays that are whole cache lines are read faster. Slots this long lose nothing by that grid.
constexpr int cache_line_samples = 16;
constexpr double long_slot_samples = 256;

/// Gives each line a slot of its own, and a random place in it for the `filled` samples of pulses
/// that the earlier stages made. So no two pulses ever meet, and all keep the same magnitude.
DelayStage slotted_delays(std::size_t lines, double slot_samples, int filled, int grid,
                          Random& random) {
    const auto slot_start = [&](std::size_t slot) {
        return static_cast<int>(static_cast<double>(slot) * slot_samples / grid);
    };
    const int room = (filled + grid - 1) / grid;
    DelayStage stage{{0}};
    for (std::size_t slot = 1; slot < lines; ++slot) {
        stage.samples.push_back(grid *
                                random.integer(slot_start(slot), slot_start(slot + 1) - room));
    }
    random.shuffle(stage.samples);
    return stage;
}

Cascade scattering_cascade(const MatrixShape& shape, Unitary unitary, double samples_per_pulse,
                           Random& random) {
    const auto lines = static_cast<double>(shape.lines);
    const double earlier_pulses = std::pow(lines, shape.stages - 1);
    const double last_slot = samples_per_pulse * earlier_pulses;
    const int grid = last_slot >= long_slot_samples ? cache_line_samples : 1;
    // The earlier stages fill the shortest of the last stage's slots.
    double slot_samples =
        grid > 1 ? grid * std::floor(last_slot / grid) / earlier_pulses : samples_per_pulse;

    Cascade cascade{MatrixStage{unitary_matrix(unitary, shape.lines, random)}};
    int filled = 1;
    for (int stage = 1; stage <= shape.stages; ++stage) {
        const DelayStage delays =
            stage < shape.stages ? slotted_delays(shape.lines, slot_samples, filled, 1, random)
                                 : slotted_delays(shape.lines, last_slot, filled, grid, random);
        cascade.emplace_back(delays);
        cascade.emplace_back(MatrixStage{unitary_matrix(unitary, shape.lines, random)});
        filled += std::ranges::max(delays.samples);
        slot_samples *= lines;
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
