// The matrices that multiply their pulses by the number of lines at every stage: dense,
// paraunitary Hadamard and velvet. Schlecht and Habets 2020, sections III-E and III-F.
//
//     lines ─ matrix ─ delays 1 ─ matrix ─ delays 2 ─ matrix ─ … ─ delays K ─ matrix ─ lines
//
// A matrix sends a pulse down all N lines, the delays move the N copies apart, and the next matrix
// puts all of them on every line. So each stage makes N copies of the whole pattern so far, and K
// stages make N^K pulses. Here are 4 lines, where x is a pulse and the brackets are slots:
//
//     after stage 1    [x.][.x][x.][.x]
//     after stage 2    [x..xx..x][x..xx..x][x..xx..x][x..xx..x]
//
// Two pulses never meet, because each copy gets a slot of time to itself, and a stage's slots are
// N times as long as those of the stage before, so a whole pattern fits into one. Pulses that met
// would add or cancel. As none do, Hadamard matrices give them all the same magnitude.
#include <algorithm>
#include <cmath>
#include <vector>

#include "core/matrices/matrix_types.hpp"
#include "core/matrices/unitary.hpp"

namespace ffdn {
namespace {

/// How one stage divides up time, in samples.
struct Slots {
    double length;
    /// Every delay is a multiple of this.
    int grid = 1;
};

/// Gives each line a slot, and a random place in it that leaves room for the whole pattern.
DelayStage slotted_delays(std::size_t lines, Slots slots, int pattern_samples, Random& random) {
    const auto slot_start = [&](std::size_t slot) {
        return static_cast<int>(static_cast<double>(slot) * slots.length / slots.grid);
    };
    const int pattern_length = (pattern_samples + slots.grid - 1) / slots.grid;
    // One line has no delay, so that the matrix as a whole adds no latency.
    DelayStage stage{{0}};
    for (std::size_t slot = 1; slot < lines; ++slot) {
        const int place = random.integer(slot_start(slot), slot_start(slot + 1) - pattern_length);
        stage.samples.push_back(slots.grid * place);
    }
    random.shuffle(stage.samples);
    return stage;
}

/// This is for speed alone. Delays that are whole cache lines are read faster, and where the last
/// stage's slots are long, so coarse a grid can't be heard. The grid shortens some of those slots,
/// so the earlier stages shrink to fit the shortest.
void align_to_cache_lines(std::vector<Slots>& stages, double lines) {
    constexpr int cache_line_samples = 16;
    constexpr double long_slot_samples = 256;
    if (stages.empty() || stages.back().length < long_slot_samples) return;
    stages.back().grid = cache_line_samples;
    double length = cache_line_samples * std::floor(stages.back().length / cache_line_samples);
    for (std::size_t k = stages.size() - 1; k-- > 0;) stages[k].length = length /= lines;
}

/// `samples_per_pulse` is the mean distance between pulses: 1 / δ in the paper.
Cascade scattering_cascade(const MatrixShape& shape, Unitary unitary, double samples_per_pulse,
                           Random& random) {
    const auto lines = static_cast<double>(shape.lines);
    std::vector<Slots> stages;
    stages.reserve(shape.stages);
    for (int k = 0; k < shape.stages; ++k) {
        stages.push_back({samples_per_pulse * std::pow(lines, k)});
    }
    align_to_cache_lines(stages, lines);

    Cascade cascade{MatrixStage{unitary_matrix(unitary, shape.lines, random)}};
    int pattern_samples = 1;
    for (const Slots& slots : stages) {
        const DelayStage delays = slotted_delays(shape.lines, slots, pattern_samples, random);
        pattern_samples += std::ranges::max(delays.samples);
        cascade.emplace_back(delays);
        cascade.emplace_back(MatrixStage{unitary_matrix(unitary, shape.lines, random)});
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

/// The same with gaps between the pulses, so that few stages reach across a long time.
Cascade velvet_matrix(const MatrixShape& shape, Random& random) {
    const double pulses = std::pow(static_cast<double>(shape.lines), shape.stages);
    return scattering_cascade(shape, shape.unitary, std::max(1.0, shape.spread_samples / pulses),
                              random);
}

}  // namespace ffdn
