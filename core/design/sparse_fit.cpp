#include "core/design/sparse_fit.hpp"

#include <algorithm>
#include <cmath>

#include "core/network/linear_algebra.hpp"

namespace ffdn {
namespace {

/// The normal equations of the fit.
struct NormalEquations {
    Matrix products;
    std::vector<double> sums;

    /// Makes that term's weight come out as 0.
    void leave_out(std::size_t term) {
        for (std::size_t k = 0; k < sums.size(); ++k) {
            products(term, k) = products(k, term) = k == term ? 1 : 0;
        }
        sums[term] = 0;
    }
    [[nodiscard]] std::vector<double> weights() const { return solve(products, sums); }
};

double largest_error(const Matrix& terms, const std::vector<double>& weights) {
    double largest = 0;
    for (std::size_t row = 0; row < terms.rows(); ++row) {
        double sum = 0;
        for (std::size_t k = 0; k < weights.size(); ++k) sum += terms(row, k) * weights[k];
        largest = std::max(largest, std::abs(sum - 1));
    }
    return largest;
}

}  // namespace

std::vector<double> sparse_fit(const Matrix& terms, double tolerance) {
    const Matrix transposed = terms.transposed();
    const Matrix sums = transposed * Matrix(terms.rows(), 1, 1);
    NormalEquations fit{transposed * terms, {sums.values().begin(), sums.values().end()}};
    // One at a time, the term goes that is missed least.
    while (true) {
        double least_error = tolerance;
        std::size_t needless = terms.columns();
        for (std::size_t term = 0; term + 1 < terms.columns(); ++term) {
            if (fit.sums[term] == 0) continue;
            NormalEquations trial = fit;
            trial.leave_out(term);
            const double error = largest_error(terms, trial.weights());
            if (error >= least_error) continue;
            least_error = error;
            needless = term;
        }
        if (needless == terms.columns()) return fit.weights();
        fit.leave_out(needless);
    }
}

}  // namespace ffdn
