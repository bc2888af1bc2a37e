// The scalar orthogonal matrices that every feedback matrix is built from. Not for the audio
// thread.
#pragma once

#include <cstddef>

#include "core/matrices/choices.hpp"
#include "core/matrices/random.hpp"
#include "core/network/matrix.hpp"

namespace ffdn {

/// Sylvester's Hadamard matrix, scaled to be orthogonal. `size` is a power of two.
Matrix hadamard_matrix(std::size_t size);

/// A seeded orthogonal matrix of the given kind. `size` is a power of two, except for `random`.
Matrix unitary_matrix(Unitary kind, std::size_t size, Random& random);

}  // namespace ffdn
