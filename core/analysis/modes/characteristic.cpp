#include "core/analysis/modes/characteristic.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/analysis/matrix/determinant.hpp"

namespace ffdn {
namespace {

using std::numbers::pi;

/// What the numerators of the loop's factors say about its determinant.
struct Numerators {
    std::size_t degree = 0;
    std::vector<Complex> zeros;
    /// Whether the determinant is sure to be the characteristic polynomial's highest term.
    bool highest = true;

    void add(const Rational& rational) {
        degree += rational.delay + rational.zeros.size();
        zeros.insert(zeros.end(), rational.zeros.begin(), rational.zeros.end());
        highest &= rational.poles.size() <= rational.delay + rational.zeros.size();
    }
};

Numerators numerators_of(const FactoredMatrix& loop) {
    Numerators numerators;
    for (const Factor& factor : loop.factors) {
        if (const auto* paths = std::get_if<DiagonalFactor>(&factor)) {
            for (const LinePath& path : *paths) {
                numerators.add(path.direct);
                for (const NestedAllpass& allpass : path.allpasses) {
                    if (allpass.inner.gain != 0) numerators.add(allpass.inner);
                }
            }
        } else if (const auto* block = std::get_if<ElementalStage>(&factor)) {
            const auto is_set = [](double entry) { return entry != 0; };
            if (block->loss != 0 && std::ranges::any_of(block->direction, is_set)) {
                ++numerators.degree;
            }
        } else if (std::holds_alternative<FirStage>(factor)) {
            numerators.degree +=
                degree_of(polynomial_determinants({loop.lines, {factor}}).determinant);
            numerators.highest = false;
        }
    }
    return numerators;
}

}  // namespace

Characteristic::Characteristic(const FactoredMatrix& loop) : evaluator_(loop), ring_radii_{1} {
    const Numerators numerators = numerators_of(loop);
    if (evaluator_.invertible()) degree_ = numerators.degree;
    if (!evaluator_.invertible() || !numerators.highest) {
        const Polynomial polynomial = polynomial_determinants(loop).characteristic;
        if (polynomial.size() > degree_ + 1) {
            degree_ = polynomial.size() - 1;
            ring_radii_ = {std::pow(std::abs(polynomial.back()), 1 / static_cast<double>(degree_))};
            return;
        }
    }
    if (degree_ == 0) return;

    const auto is_inside = [](Complex zero) { return std::abs(zero) < 1; };
    const auto on_ring = static_cast<double>(
        std::max<std::size_t>(degree_ - std::ranges::count_if(numerators.zeros, is_inside), 1));
    ring_radii_.resize(std::min<std::size_t>(degree_, 4096));
    for (std::size_t index = 0; index < ring_radii_.size(); ++index) {
        const double place =
            (static_cast<double>(index) + 0.5) / static_cast<double>(ring_radii_.size());
        ring_radii_[index] = std::max(std::exp(evaluator_.log_gain(pi * place) / on_ring), 1e-6);
    }
    for (const Complex zero : numerators.zeros) {
        if (std::abs(zero) < ring_radius(std::arg(zero))) filter_zeros_.push_back(zero);
    }
}

double Characteristic::ring_radius(double angle) const {
    const double place = std::abs(angle) / pi * static_cast<double>(ring_radii_.size());
    return ring_radii_[std::min(static_cast<std::size_t>(place), ring_radii_.size() - 1)];
}

std::vector<Complex> Characteristic::first_estimates() const {
    std::vector<Complex> estimates;
    // The offsets break the symmetry that would keep a pair of estimates from two real roots.
    const std::size_t on_ring = degree_ - filter_zeros_.size();
    for (std::size_t index = 0; index < on_ring; ++index) {
        const double angle =
            2 * pi * (static_cast<double>(index) + 0.3) / static_cast<double>(on_ring) - pi;
        estimates.push_back(std::polar(ring_radius(angle), angle));
    }
    for (const Complex zero : filter_zeros_) {
        estimates.push_back(zero * (1.0 + std::polar(1e-7, static_cast<double>(estimates.size()))));
    }
    return estimates;
}

// The paper changes sides at the unit circle. With much loss, the ring is where both terms hold.
bool Characteristic::needs_reversal(Complex z) const {
    const double radius = ring_radius(std::arg(z));
    return evaluator_.invertible() && std::norm(z) < radius * radius;
}

Complex Characteristic::inverse_newton(Complex z) const {
    return (static_cast<double>(degree_) + evaluator_.characteristic_slope(z, needs_reversal(z))) /
           z;
}

Complex Characteristic::transfer(Complex z, std::span<const double> input_gains,
                                 std::span<const double> output_gains) const {
    return evaluator_.transfer(z, needs_reversal(z), input_gains, output_gains);
}

}  // namespace ffdn
