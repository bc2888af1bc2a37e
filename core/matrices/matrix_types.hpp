// The lossless feedback matrices of Schlecht and Habets 2020, section III, and the table of them
// that `ffm` chooses from. Not for the audio thread.
#pragma once

#include <cstddef>
#include <span>
#include <string_view>

#include "core/matrices/choices.hpp"
#include "core/matrices/random.hpp"
#include "core/network/network.hpp"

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

struct MatrixTypeRow {
    std::string_view name;
    /// The paper's abbreviation.
    std::string_view alias{};
    /// Gives lossless stages. Null for `custom`.
    Cascade (*build)(const MatrixShape&, Random&);
    // Which fields of the shape it reads, besides `lines`.
    bool uses_unitary = false;
    bool uses_stages = false;
    bool uses_degree = false;
    bool uses_spread = false;
    /// What one will hear.
    std::string_view help;
};

/// In the order of MatrixType.
std::span<const MatrixTypeRow> matrix_types();
const MatrixTypeRow& row_of(MatrixType type);

// The studies call some of these by name. A new type needs no line here.
Cascade scalar_matrix(const MatrixShape& shape, Random& random);
Cascade delay_matrix(const MatrixShape& shape, Random& random);
Cascade elemental_matrix(const MatrixShape& shape, Random& random);
Cascade dense_matrix(const MatrixShape& shape, Random& random);
Cascade paraunitary_hadamard_matrix(const MatrixShape& shape, Random& random);
Cascade velvet_matrix(const MatrixShape& shape, Random& random);
Cascade allpass_matrix(const MatrixShape& shape, Random& random);

/// Any type but `custom`.
Cascade feedback_matrix(MatrixType type, const MatrixShape& shape, Random& random);

}  // namespace ffdn
