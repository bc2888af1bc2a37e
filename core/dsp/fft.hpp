// The transform behind fast convolution. Built off the audio thread, used on it.
//
// It takes 2N real samples as N complex ones, the first half as real parts and the second half as
// imaginary parts. That is their polynomial modulo xᴺ − i, and the spectrum is its values at the N
// roots. A product of two spectra is then a convolution that wraps round with a change of sign,
// which serves overlap-save as well as a plain circular one. It needs none of the untangling of a
// real FFT, and the bins may lie in any order, so nothing is ever sorted.
#pragma once

#include <vector>

#include "core/dsp/kernels.hpp"

namespace ffdn {

class Fft {
public:
    /// `points` is N, a power of two.
    explicit Fft(std::size_t points);

    /// In place, on N real parts and then N imaginary ones.
    void forward(float* values) const noexcept { kernels_->fft(values, twiddles_.data(), points_); }
    /// Gives N times the samples.
    void inverse(float* values) const noexcept {
        kernels_->inverse_fft(values, twiddles_.data(), points_);
    }

    [[nodiscard]] const Kernels& kernels() const noexcept { return *kernels_; }

private:
    const Kernels* kernels_;
    std::size_t points_;
    std::vector<float> twiddles_;
};

}  // namespace ffdn
