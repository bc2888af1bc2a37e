#include "core/network/matrix.hpp"

#include <algorithm>
#include <array>

namespace ffdn {
namespace {

/// Sets `Count` entries of the product's row, from column `first` on.
template <std::size_t Count>
void multiply_row(const Matrix& left, const Matrix& right, std::size_t row, std::size_t first,
                  Matrix& product) {
    std::array<double, Count> sums{};
    for (std::size_t k = 0; k < left.columns(); ++k) {
        const double factor = left(row, k);
        if (factor == 0) continue;
#pragma GCC unroll 8
        for (std::size_t j = 0; j < Count; ++j) sums[j] += factor * right(k, first + j);
    }
    std::ranges::copy(sums, &product(row, first));
}

}  // namespace

Matrix Matrix::identity(std::size_t size) {
    Matrix result(size, size);
    for (std::size_t i = 0; i < size; ++i) result(i, i) = 1;
    return result;
}

Matrix Matrix::transposed() const {
    Matrix result(columns_, rows_);
    for (std::size_t i = 0; i < rows_; ++i) {
        for (std::size_t j = 0; j < columns_; ++j) result(j, i) = (*this)(i, j);
    }
    return result;
}

Matrix Matrix::operator*(const Matrix& right) const {
    Matrix result(rows_, right.columns_);
    // Every design spends much of its time here. Several sums side by side stay in vector
    // registers.
    constexpr std::size_t at_once = 8;
    for (std::size_t i = 0; i < rows_; ++i) {
        std::size_t j = 0;
        for (; j + at_once <= right.columns_; j += at_once)
            multiply_row<at_once>(*this, right, i, j, result);
        for (; j < right.columns_; ++j) multiply_row<1>(*this, right, i, j, result);
    }
    return result;
}

Matrix& Matrix::operator*=(double factor) {
    for (double& value : values_) value *= factor;
    return *this;
}

}  // namespace ffdn
