// The lossless feedback matrices of Schlecht and Habets 2020, section III. Not for the audio
// thread.
#pragma once

#include <cstddef>

#include "core/matrices/random.hpp"
#include "core/network/network.hpp"
#include "core/parameters/settings.hpp"

namespace ffdn {

/// Each type reads the fields that apply to it.
struct MatrixShape {
    std::size_t lines = 4;
    Unitary unitary = Unitary::hadamard;
    /// Inner delay stages, K. A cascade has one matrix more.
    int stages = 2;
    /// Elemental blocks.
    int degree = 64;
    /// The length of the matrix's filters. For velvet, at least lines^stages.
    double spread_samples = 480;
};

Cascade scalar_matrix(const MatrixShape& shape, Random& random);
Cascade delay_matrix(const MatrixShape& shape, Random& random);
Cascade elemental_matrix(const MatrixShape& shape, Random& random);
Cascade dense_matrix(const MatrixShape& shape, Random& random);
Cascade paraunitary_hadamard_matrix(const MatrixShape& shape, Random& random);
Cascade velvet_matrix(const MatrixShape& shape, Random& random);
Cascade allpass_matrix(const MatrixShape& shape, Random& random);

/// Any type but `custom`.
Cascade feedback_matrix(MatrixType type, const MatrixShape& shape, Random& random);

/// The shape that the settings ask for, with as many stages as fit. Types that have no inner
/// stages to count get 0.
MatrixShape matrix_shape(const Settings& settings, double sample_rate);

}  // namespace ffdn
