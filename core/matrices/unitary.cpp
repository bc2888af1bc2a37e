#include "core/matrices/unitary.hpp"

#include <bit>
#include <cmath>
#include <numbers>

namespace ffdn {
namespace {

Matrix with_random_signs(Matrix matrix, Random& random) {
    for (std::size_t j = 0; j < matrix.columns(); ++j) {
        const double sign = random.sign();
        for (std::size_t i = 0; i < matrix.rows(); ++i) matrix(i, j) *= sign;
    }
    return matrix;
}

Matrix householder_matrix(std::size_t size) {
    // On two lines the usual reflection would only swap them. The one that mixes is Hadamard's.
    if (size == 2) return hadamard_matrix(size);
    Matrix matrix(size, size, -2 / static_cast<double>(size));
    for (std::size_t i = 0; i < size; ++i) matrix(i, i) += 1;
    return matrix;
}

/// Its eigenvalues are the DFT of its first row, so unit ones of random phase make it orthogonal.
Matrix circulant_matrix(std::size_t size, Random& random) {
    // The orthogonal circulants of size 2 don't mix either.
    if (size == 2) return with_random_signs(hadamard_matrix(size), random);
    const auto count = static_cast<double>(size);
    std::vector<double> row(size);
    for (std::size_t bin = 0; bin <= size / 2; ++bin) {
        const bool is_real = bin == 0 || bin == size / 2;
        const double weight = (is_real ? random.sign() : 2) / count;
        const double phase = is_real ? 0 : random.uniform();
        for (std::size_t n = 0; n < size; ++n) {
            const double turns = static_cast<double>(bin * n) / count + phase;
            row[n] += weight * std::cos(2 * std::numbers::pi * turns);
        }
    }
    Matrix matrix(size, size);
    for (std::size_t i = 0; i < size; ++i) {
        for (std::size_t j = 0; j < size; ++j) matrix(i, j) = row[(j + size - i) % size];
    }
    return matrix;
}

/// Gram-Schmidt on Gaussian rows is uniform over the orthogonal group.
Matrix random_matrix(std::size_t size, Random& random) {
    Matrix matrix(size, size);
    for (double& value : matrix.values()) value = random.gaussian();
    const auto dot = [&](std::size_t a, std::size_t b) {
        double sum = 0;
        for (std::size_t j = 0; j < size; ++j) sum += matrix(a, j) * matrix(b, j);
        return sum;
    };
    for (std::size_t i = 0; i < size; ++i) {
        // The second pass removes what rounding left of the first.
        for (std::size_t visit = 0; visit < 2 * i; ++visit) {
            const double overlap = dot(i, visit % i);
            for (std::size_t j = 0; j < size; ++j) matrix(i, j) -= overlap * matrix(visit % i, j);
        }
        const double norm = std::sqrt(dot(i, i));
        for (std::size_t j = 0; j < size; ++j) matrix(i, j) /= norm;
    }
    return matrix;
}

}  // namespace

Matrix hadamard_matrix(std::size_t size) {
    Matrix matrix(size, size);
    const double magnitude = 1 / std::sqrt(static_cast<double>(size));
    for (std::size_t i = 0; i < size; ++i) {
        for (std::size_t j = 0; j < size; ++j) {
            matrix(i, j) = std::popcount(i & j) % 2 == 0 ? magnitude : -magnitude;
        }
    }
    return matrix;
}

Matrix unitary_matrix(Unitary kind, std::size_t size, Random& random) {
    switch (kind) {
        case Unitary::hadamard: return with_random_signs(hadamard_matrix(size), random);
        case Unitary::householder: return with_random_signs(householder_matrix(size), random);
        case Unitary::circulant: return circulant_matrix(size, random);
        case Unitary::random: break;
    }
    return random_matrix(size, random);
}

}  // namespace ffdn
