#include "core/matrices/matrices.hpp"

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

int stages_that_fit(const Settings& settings, double samples) {
    int stages = settings.stages;
    while (stages > 0 && std::pow(settings.lines, stages) > samples) --stages;
    return stages;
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

Cascade feedback_matrix(MatrixType type, const MatrixShape& shape, Random& random) {
    switch (type) {
        case MatrixType::scalar: return scalar_matrix(shape, random);
        case MatrixType::delay: return delay_matrix(shape, random);
        case MatrixType::elemental: return elemental_matrix(shape, random);
        case MatrixType::dense: return dense_matrix(shape, random);
        case MatrixType::hadamard: return paraunitary_hadamard_matrix(shape, random);
        case MatrixType::velvet: return velvet_matrix(shape, random);
        case MatrixType::allpass: return allpass_matrix(shape, random);
        case MatrixType::custom: break;
    }
    throw std::invalid_argument("a custom matrix is read from a file");
}

MatrixShape matrix_shape(const Settings& settings, double sample_rate) {
    MatrixShape shape{.lines = static_cast<std::size_t>(settings.lines),
                      .unitary = settings.unitary,
                      .stages = 0,
                      .degree = settings.degree,
                      .spread_samples = settings.spread_ms * sample_rate / 1000};
    if (settings.ffm == MatrixType::velvet) {
        // A spread worked out from a density of 1 may fall short by a rounding error.
        shape.stages = stages_that_fit(settings, shape.spread_samples * (1 + 1e-6));
    } else if (settings.ffm == MatrixType::dense || settings.ffm == MatrixType::hadamard) {
        shape.stages = stages_that_fit(settings, longest_spread_ms * sample_rate / 1000);
    }
    return shape;
}

}  // namespace ffdn
