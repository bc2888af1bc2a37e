#include "core/design/sparse_fit.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "core/network/linear_algebra.hpp"

namespace ffdn {
namespace {

/// The best weights for the terms that are kept, from the products of all terms with each other.
std::vector<double> weights_for(Matrix products, const std::vector<bool>& is_kept) {
    std::vector<double> sums(is_kept.size());
    for (std::size_t term = 0; term < sums.size(); ++term) {
        for (std::size_t k = 0; k < sums.size() && is_kept[term]; ++k)
            sums[term] += products(term, k);
    }
    for (std::size_t term = 0; term < sums.size(); ++term) {
        for (std::size_t k = 0; k < sums.size() && !is_kept[term]; ++k) {
            products(term, k) = products(k, term) = k == term ? 1 : 0;
        }
    }
    return solve(products, sums);
}

double largest_error(const Matrix& terms, const std::vector<double>& weights) {
    double largest = 0;
    for (std::size_t row = 0; row < terms.rows(); ++row) {
        double error = 0;
        for (std::size_t k = 0; k < weights.size(); ++k) error += terms(row, k) * (1 - weights[k]);
        if (std::isnan(error)) return INFINITY;
        largest = std::max(largest, std::abs(error));
    }
    return largest;
}

}  // namespace

std::vector<double> sparse_fit(const Matrix& terms) {
    const Matrix products = terms.transposed() * terms;
    std::vector<double> best(terms.columns(), 1);
    // A term that is nothing, or next to it, would make the equations singular.
    std::vector<bool> is_kept(terms.columns());
    for (std::size_t term = 0; term < best.size(); ++term) {
        is_kept[term] = products(term, term) > 1e-6;
        if (!is_kept[term]) best[term] = 0;
    }

    // One at a time, the term goes that is missed least.
    while (true) {
        double least_error = 1;
        std::optional<std::size_t> needless;
        for (std::size_t term = 0; term < best.size(); ++term) {
            if (!is_kept[term]) continue;
            is_kept[term] = false;
            std::vector<double> weights = weights_for(products, is_kept);
            is_kept[term] = true;
            const double error = largest_error(terms, weights);
            if (error >= least_error) continue;
            least_error = error;
            needless = term;
            best = std::move(weights);
        }
        if (!needless) return best;
        is_kept[*needless] = false;
    }
}

}  // namespace ffdn
