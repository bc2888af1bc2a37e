#include "core/matrices/matrix_types.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>

#include "core/matrices/unitary.hpp"

namespace ffdn {
namespace {

/// One delay from each equal part of the range, both ends among them, in random order.
std::vector<int> scattered_delays(std::size_t lines, double least, double most, Random& random) {
    std::vector<int> delays;
    for (std::size_t i = 0; i < lines; ++i) {
        const double jitter = i == 0 || i + 1 == lines ? 0 : random.uniform(-0.45, 0.45);
        const double place = (static_cast<double>(i) + jitter) / static_cast<double>(lines - 1);
        delays.push_back(static_cast<int>(std::lround(std::lerp(least, most, place))));
    }
    random.shuffle(delays);
    return delays;
}

}  // namespace

Cascade scalar_matrix(const MatrixShape& shape, Random& random) {
    return {MatrixStage{unitary_matrix(shape.unitary, shape.lines, random)}};
}

/// Section III-D: every entry is one pulse, at a delay of its own.
Cascade delay_matrix(const MatrixShape& shape, Random& random) {
    const double longest = std::max(0.0, std::floor((shape.spread_samples - 1) / 2));
    return {DelayStage{scattered_delays(shape.lines, 0, longest, random)},
            MatrixStage{unitary_matrix(shape.unitary, shape.lines, random)},
            DelayStage{scattered_delays(shape.lines, 0, longest, random)}};
}

/// Section III-C. The blocks alone are the identity at 0 Hz, so a unitary matrix comes first.
Cascade elemental_matrix(const MatrixShape& shape, Random& random) {
    Cascade cascade = scalar_matrix(shape, random);
    for (int block = 0; block < shape.degree; ++block) {
        std::vector<double> direction(shape.lines);
        for (double& entry : direction) entry = random.gaussian();
        const double norm = std::sqrt(
            std::inner_product(direction.begin(), direction.end(), direction.begin(), 0.0));
        for (double& entry : direction) entry /= norm;
        cascade.emplace_back(ElementalStage{std::move(direction)});
    }
    return cascade;
}

/// Section III-A. Two echoes of the longest delay fit the spread, and hold 92% of the energy.
Cascade allpass_matrix(const MatrixShape& shape, Random& random) {
    constexpr double gain = 0.6;
    const double longest = std::max(1.0, shape.spread_samples / 2);
    AllpassStage allpass{
        scattered_delays(shape.lines, std::max(1.0, longest / 4.3), longest, random),
        std::vector<double>(shape.lines)};
    for (double& entry : allpass.gains) entry = gain * random.sign();
    return {MatrixStage{unitary_matrix(shape.unitary, shape.lines, random)}, allpass};
}

namespace {

// Clients choose by index, so a new row goes at the end.
// clang-format off
constexpr MatrixTypeRow matrix_type_rows[] = {
    {.name = "scalar", .alias = "sfm", .build = scalar_matrix, .uses_unitary = true,
     .help = "A classic digital reverb: single echoes at first, which thicken by degrees"},
    {.name = "delay", .alias = "dfm", .build = delay_matrix, .uses_unitary = true, .uses_spread = true,
     .help = "Separate echoes that never fall into a rhythm"},
    {.name = "elemental", .alias = "ebfm", .build = elemental_matrix, .uses_unitary = true, .uses_degree = true,
     .help = "Each echo is smeared a little more on every pass"},
    {.name = "dense", .alias = "rdfm", .build = dense_matrix, .uses_stages = true,
     .help = "Every echo is a short burst of noise"},
    {.name = "hadamard", .build = paraunitary_hadamard_matrix, .uses_stages = true,
     .help = "Short bursts of equal pulses, with gaps that slowly close"},
    {.name = "velvet", .alias = "vfm", .build = velvet_matrix, .uses_unitary = true, .uses_stages = true, .uses_spread = true,
     .help = "Smooth, and dense from the first arrival: the choice for rooms, halls and plates"},
    {.name = "allpass", .build = allpass_matrix, .uses_unitary = true, .uses_spread = true,
     .help = "Each echo trails more echoes, so the tail thickens by degrees"},
    {.name = "custom", .build = nullptr,
     .help = "Your own network, from the file that the configuration names"},
};
// clang-format on

static_assert(matrix_type_rows[static_cast<std::size_t>(MatrixType::custom)].name == "custom");

}  // namespace

std::span<const MatrixTypeRow> matrix_types() { return matrix_type_rows; }

const MatrixTypeRow& row_of(MatrixType type) {
    return matrix_types()[static_cast<std::size_t>(type)];
}

Cascade feedback_matrix(MatrixType type, const MatrixShape& shape, Random& random) {
    const auto build = row_of(type).build;
    if (build == nullptr) throw std::invalid_argument("a custom matrix is read from a file");
    return build(shape, random);
}

}  // namespace ffdn
