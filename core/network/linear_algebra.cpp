#include "core/network/linear_algebra.hpp"

#include <cmath>

#include <Eigen/Eigenvalues>
#include <Eigen/LU>

namespace ffdn {

std::vector<double> solve(const Matrix& square, std::span<const double> right) {
    const auto size = static_cast<Eigen::Index>(right.size());
    const Eigen::MatrixXd by_rows =
        Eigen::Map<const Eigen::MatrixXd>(square.values().data(), size, size).transpose();
    const Eigen::VectorXd x =
        by_rows.partialPivLu().solve(Eigen::Map<const Eigen::VectorXd>(right.data(), size));
    return {x.begin(), x.end()};
}

double largest_singular_value(std::span<const std::complex<double>> values, std::size_t size) {
    const auto rows = static_cast<Eigen::Index>(size);
    const Eigen::Map<const Eigen::MatrixXcd> matrix(values.data(), rows, rows);
    const Eigen::MatrixXcd gram = matrix.adjoint().lazyProduct(matrix);
    const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXcd> solver(gram, Eigen::EigenvaluesOnly);
    return std::sqrt(std::abs(solver.eigenvalues()(rows - 1)));
}

}  // namespace ffdn
