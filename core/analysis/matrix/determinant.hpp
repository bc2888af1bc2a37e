// Determinants of filter matrices as polynomials, from their values on the unit circle (Hromčík and
// Šebek 1999). Not for the audio thread.
#pragma once

#include <cstdint>
#include <vector>

#include "core/analysis/matrix/factors.hpp"
#include "core/analysis/numerics/parallel.hpp"

namespace ffdn {

/// Coefficients of 1, 1/z, 1/z² and so on, up to the last that stands above rounding error.
using Polynomial = std::vector<double>;

struct Determinants {
    /// det M and det(I − M), each times the denominators of M.
    Polynomial determinant;
    Polynomial characteristic;
    /// The largest entry of MᴴM − I at those points.
    double paraunitarity_error = 0;
};

Determinants polynomial_determinants(const FactoredMatrix& matrix, const Progress& progress = {});

inline std::int64_t degree_of(const Polynomial& polynomial) {
    return polynomial.empty() ? 0 : std::ssize(polynomial) - 1;
}

}  // namespace ffdn
