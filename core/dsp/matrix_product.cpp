#include "core/dsp/matrix_product.hpp"

#include <bit>
#include <cmath>
#include <optional>

namespace ffdn {
namespace {

bool agree(double a, double b) { return std::abs(a - b) <= 1e-10 * std::abs(a) + 1e-14; }

/// The g for which matrix = pattern·diag(g), if there is one.
std::optional<std::vector<double>> column_scales(const Matrix& matrix, const auto& pattern) {
    std::vector<double> scales(matrix.columns());
    for (std::size_t j = 0; j < matrix.columns(); ++j) {
        scales[j] = matrix(j, j) / pattern(j, j);
        for (std::size_t i = 0; i < matrix.rows(); ++i) {
            if (!agree(matrix(i, j), scales[j] * pattern(i, j))) return std::nullopt;
        }
    }
    return scales;
}

/// (A + B)/2 above (A − B)/2, if matrix = [A B; B A], as every circulant of even size is.
std::optional<Matrix> circulant_halves(const Matrix& matrix) {
    const std::size_t half = matrix.rows() / 2;
    Matrix halves(2 * half, half);
    for (std::size_t i = 0; i < half; ++i) {
        for (std::size_t j = 0; j < half; ++j) {
            const double a = matrix(i, j);
            const double b = matrix(i, j + half);
            if (!agree(a, matrix(i + half, j + half)) || !agree(b, matrix(i + half, j))) {
                return std::nullopt;
            }
            halves(i, j) = (a + b) / 2;
            halves(i + half, j) = (a - b) / 2;
        }
    }
    return halves;
}

}  // namespace

MatrixProduct::MatrixProduct(const Matrix& matrix, std::span<const double> gains)
    : precise_(matrix), gains_(to_floats(gains)) {
    const std::size_t size = matrix.columns();
    for (std::size_t k = 0; k < matrix.values().size(); ++k)
        precise_.values()[k] *= gains[k % size];
    const bool is_square = matrix.rows() == size;
    const bool has_butterflies = is_square && std::has_single_bit(size) && size >= 2 && size <= 32;
    const auto take_form = [&](Form form, const auto& pattern) {
        const auto scales = column_scales(matrix, pattern);
        if (!scales) return false;
        form_ = form;
        for (std::size_t j = 0; j < size; ++j)
            gains_[j] = static_cast<float>(gains[j] * (*scales)[j]);
        return true;
    };
    const auto sylvester = [](std::size_t i, std::size_t j) {
        return std::popcount(i & j) % 2 == 0 ? 1.0 : -1.0;
    };
    const auto reflection = [&](std::size_t i, std::size_t j) {
        return (i == j ? 1 : 0) - 2 / static_cast<double>(size);
    };

    if (has_butterflies && take_form(Form::hadamard, sylvester)) return;
    if (is_square && size >= 4 && take_form(Form::householder, reflection)) return;
    if (const auto halves =
            has_butterflies && size >= 8 ? circulant_halves(matrix) : std::nullopt) {
        form_ = Form::circulant;
        entries_ = to_floats(halves->values());
        return;
    }
    entries_ = to_floats(precise_.values());
}

void MatrixProduct::run_precisely(Rows in, Rows out, std::size_t frames) const noexcept {
    for (std::size_t i = 0; i < out.count; ++i) {
        for (std::size_t n = 0; n < frames; ++n) {
            double sum = 0;
            for (std::size_t j = 0; j < in.count; ++j) sum += precise_(i, j) * in[j][n];
            out[i][n] = static_cast<float>(sum);
        }
    }
}

void MatrixProduct::run(Rows in, Rows out, BlockSize block_size) const noexcept {
    // Sound goes round a very short loop thousands of times, and meets the same rounding each time.
    if (block_size.frames < widest_vector) return run_precisely(in, out, block_size.frames);
    switch (form_) {
        case Form::hadamard:
            return block_size.kernels->hadamard(in, out, gains_.data(), block_size.frames);
        case Form::householder:
            return block_size.kernels->householder(in, out, gains_.data(), block_size.frames);
        case Form::circulant:
            return block_size.kernels->circulant(in, out, gains_.data(), entries_.data(),
                                                 block_size.frames);
        case Form::dense:
            return block_size.kernels->dense(in, out, entries_.data(), block_size.frames);
    }
}

}  // namespace ffdn
