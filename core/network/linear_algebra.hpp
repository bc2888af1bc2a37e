// The little that design needs of Eigen, behind a light header. Not for the audio thread.
#pragma once

#include <complex>
#include <cstddef>
#include <span>
#include <vector>

#include "core/network/matrix.hpp"

namespace ffdn {

/// The x for which square·x = right.
std::vector<double> solve(const Matrix& square, std::span<const double> right);

/// `values` holds a square matrix of this size, by rows or by columns.
double largest_singular_value(std::span<const std::complex<double>> values, std::size_t size);

}  // namespace ffdn
