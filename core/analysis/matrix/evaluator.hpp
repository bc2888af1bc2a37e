// Linear algebra on a factored matrix M(z), which is never multiplied out into polynomials. Its
// methods may be called from several threads at once, but not from the audio thread.
#pragma once

#include <memory>
#include <span>

#include "core/analysis/matrix/factors.hpp"

namespace ffdn {

class Evaluator {
public:
    explicit Evaluator(const FactoredMatrix& matrix);
    ~Evaluator();
    Evaluator(const Evaluator&) = delete;
    Evaluator& operator=(const Evaluator&) = delete;

    /// Whether every factor has an inverse, as `reversed` needs.
    [[nodiscard]] bool invertible() const;

    struct OnCircle {
        /// det M and det(I − M), each times the denominators of M: polynomials in 1/z.
        Complex determinant;
        Complex characteristic;
        /// The largest entry of MᴴM − I.
        double unitarity_error;
    };
    [[nodiscard]] OnCircle on_circle(double angle) const;

    /// log |det M| on the unit circle, summed factor by factor so that it cannot underflow.
    [[nodiscard]] double log_gain(double angle) const;

    /// z·q′/q for the characteristic polynomial q above. The forward term works with M, and the
    /// reversed one with M⁻¹: Schlecht and Habets 2020, section IV-B and appendix B.
    [[nodiscard]] Complex characteristic_slope(Complex z, bool reversed) const;

    /// The transfer function of the closed loop, without the direct path.
    [[nodiscard]] Complex transfer(Complex z, bool reversed, std::span<const double> input_gains,
                                   std::span<const double> output_gains) const;

private:
    struct Parts;
    std::unique_ptr<const Parts> parts_;
};

}  // namespace ffdn
