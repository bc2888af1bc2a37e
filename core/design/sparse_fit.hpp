// A least-squares fit that uses as few of its terms as it can. Not for the audio thread.
#pragma once

#include <vector>

#include "core/network/matrix.hpp"

namespace ffdn {

/// Weights for the columns of `terms`, whose sum is within `tolerance` of 1 in every row. All of
/// them together must be able to do that. As many as possible are 0, but never the last.
std::vector<double> sparse_fit(const Matrix& terms, double tolerance);

}  // namespace ffdn
