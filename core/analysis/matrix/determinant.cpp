#include "core/analysis/matrix/determinant.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>

#include "core/analysis/matrix/evaluator.hpp"
#include "core/analysis/numerics/fourier.hpp"

namespace ffdn {
namespace {

/// `spectrum` has only its first half filled in.
Polynomial interpolate(std::vector<Complex>& spectrum) {
    for (std::size_t bin = spectrum.size() / 2 + 1; bin < spectrum.size(); ++bin) {
        spectrum[bin] = std::conj(spectrum[spectrum.size() - bin]);
    }
    Polynomial coefficients = signal_of(spectrum);
    double largest = 0;
    for (const double value : coefficients) largest = std::max(largest, std::abs(value));
    while (!coefficients.empty() && !(std::abs(coefficients.back()) > 1e-11 * largest)) {
        coefficients.pop_back();
    }
    return coefficients;
}

}  // namespace

Determinants polynomial_determinants(const FactoredMatrix& matrix, const Progress& progress) {
    const Evaluator evaluator(matrix);
    const std::size_t size = quick_size_from(delay_elements(matrix) + 64);
    std::vector<Complex> determinant(size);
    std::vector<Complex> characteristic(size);
    std::vector<double> errors(size / 2 + 1);
    const auto evaluate_bins = [&](std::size_t begin, std::size_t end) {
        for (std::size_t bin = begin; bin < end; ++bin) {
            const double turns = static_cast<double>(bin) / static_cast<double>(size);
            const Evaluator::OnCircle values = evaluator.on_circle(2 * std::numbers::pi * turns);
            determinant[bin] = values.determinant;
            characteristic[bin] = values.characteristic;
            errors[bin] = values.unitarity_error;
        }
    };
    parallel_for(errors.size(), 256, evaluate_bins, progress);
    return {interpolate(determinant), interpolate(characteristic), std::ranges::max(errors)};
}

}  // namespace ffdn
