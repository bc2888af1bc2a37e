// Multiplies rows by a matrix, in a fast form where the matrix has one.
// Built off the audio thread, used on it.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/dsp/kernels.hpp"
#include "core/network/matrix.hpp"

namespace ffdn {

class MatrixProduct {
public:
    enum class Form : std::uint8_t { hadamard, householder, circulant, dense };

    /// out = matrix·diag(gains)·in
    MatrixProduct(const Matrix& matrix, std::span<const double> gains);

    [[nodiscard]] Form form() const { return form_; }

    /// For the Hadamard form: the factor on each input.
    [[nodiscard]] const std::vector<float>& gains() const { return gains_; }

    void run(Rows in, Rows out, BlockSize block_size) const noexcept;

private:
    void run_precisely(Rows in, Rows out, std::size_t frames) const noexcept;

    Matrix precise_;
    Form form_ = Form::dense;
    std::vector<float> gains_;
    std::vector<float> entries_;
};

}  // namespace ffdn
