#include "core/network/matrix.hpp"

namespace ffdn {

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
    for (std::size_t i = 0; i < rows_; ++i) {
        for (std::size_t k = 0; k < columns_; ++k) {
            const double factor = (*this)(i, k);
            if (factor == 0) continue;
            for (std::size_t j = 0; j < right.columns_; ++j) result(i, j) += factor * right(k, j);
        }
    }
    return result;
}

Matrix& Matrix::operator*=(double factor) {
    for (double& value : values_) value *= factor;
    return *this;
}

}  // namespace ffdn
