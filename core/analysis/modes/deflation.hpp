// The deflation term of the Ehrlich-Aberth iteration, which is all of its quadratic cost. Not for
// the audio thread.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "core/network/biquad.hpp"

namespace ffdn {

/// The estimates of all roots, laid out for vector instructions.
class RootSet {
public:
    using Kernel = Complex (*)(Complex point, const double* real, const double* imaginary,
                               std::size_t count);

    /// Uses the same instruction set as the engine.
    explicit RootSet(std::span<const Complex> roots);

    [[nodiscard]] Complex operator[](std::size_t index) const {
        return {real_[index], imaginary_[index]};
    }
    void set(std::size_t index, Complex root) {
        real_[index] = root.real();
        imaginary_[index] = root.imag();
    }

    /// For each point, the sum of 1 / (point − root) over the roots that differ from it.
    [[nodiscard]] std::vector<Complex> deflation(std::span<const Complex> points) const;

private:
    std::vector<double> real_;
    std::vector<double> imaginary_;
    Kernel kernel_;
};

}  // namespace ffdn
