#include "core/analysis/matrix/group_delay.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>

namespace ffdn {
namespace {

/// By Parseval's theorem, that average is the centre of the filter's energy in time.
Matrix energy_centres(const FirStage& filters) {
    const std::size_t lines = filters.taps.at(0).rows();
    Matrix centres(lines, lines);
    std::vector<double> energies(lines * lines);
    for (std::size_t tap = 0; tap < filters.taps.size(); ++tap) {
        for (std::size_t entry = 0; entry < energies.size(); ++entry) {
            const double value = filters.taps[tap].values()[entry];
            energies[entry] += value * value;
            centres.values()[entry] += static_cast<double>(tap) * value * value;
        }
    }
    const double silent = 1e-24 * std::ranges::max(energies);
    for (std::size_t entry = 0; entry < energies.size(); ++entry) {
        double& centre = centres.values()[entry];
        centre = energies[entry] > silent ? centre / energies[entry]
                                          : std::numeric_limits<double>::quiet_NaN();
    }
    return centres;
}

/// The mean of each row, once `columns` is taken from its entries.
std::vector<double> row_means(const Matrix& matrix, const std::vector<double>& columns) {
    std::vector<double> means(matrix.rows());
    for (std::size_t row = 0; row < matrix.rows(); ++row) {
        double count = 0;
        for (std::size_t column = 0; column < matrix.columns(); ++column) {
            if (std::isnan(matrix(row, column))) continue;
            means[row] += (matrix(row, column) - columns[column] - means[row]) / ++count;
        }
    }
    return means;
}

}  // namespace

GroupDelay group_delay(const FirStage& filters) {
    GroupDelay result{energy_centres(filters), {}, {}};
    const Matrix transposed = result.matrix.transposed();
    const std::size_t lines = transposed.rows();
    result.right.resize(lines);
    // One round is exact unless entries are missing.
    for (int round = 0; round < 1000; ++round) {
        result.left = row_means(result.matrix, result.right);
        result.right = row_means(transposed, result.left);
    }
    const double shift = std::ranges::min(result.right);
    for (double& samples : result.left) samples += shift;
    for (double& samples : result.right) samples -= shift;

    double count = 0;
    for (std::size_t row = 0; row < lines; ++row) {
        for (std::size_t column = 0; column < lines; ++column) {
            const double error =
                std::abs(result.left[row] + result.right[column] - result.matrix(row, column));
            if (std::isnan(error)) continue;
            result.mean_error += (error - result.mean_error) / ++count;
            result.largest_error = std::max(result.largest_error, error);
        }
    }
    return result;
}

}  // namespace ffdn
