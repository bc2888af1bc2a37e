// A network's characteristic polynomial: how many roots it has, roughly where, and its Newton term.
// Its methods may be called from several threads at once, but not from the audio thread.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "core/analysis/matrix/evaluator.hpp"
#include "core/analysis/matrix/factors.hpp"

namespace ffdn {

class Characteristic {
public:
    explicit Characteristic(const FactoredMatrix& loop);

    /// The number of roots, leaving out any at 0.
    [[nodiscard]] std::size_t degree() const { return degree_; }

    /// Most roots lie near a ring, where the loop's loss and the growth of its delays cancel.
    [[nodiscard]] double ring_radius(double angle) const;

    /// The others lie near those zeros of the loop's filters that are inside the ring.
    [[nodiscard]] std::span<const Complex> filter_zeros() const { return filter_zeros_; }

    /// One starting point for each root.
    [[nodiscard]] std::vector<Complex> first_estimates() const;

    /// p′(z) / p(z), the inverse of the Newton correction.
    [[nodiscard]] Complex inverse_newton(Complex z) const;

    [[nodiscard]] Complex transfer(Complex z, std::span<const double> input_gains,
                                   std::span<const double> output_gains) const;

private:
    [[nodiscard]] bool needs_reversal(Complex z) const;

    Evaluator evaluator_;
    std::size_t degree_ = 0;
    /// Evenly from 0 to π.
    std::vector<double> ring_radii_;
    std::vector<Complex> filter_zeros_;
};

}  // namespace ffdn
