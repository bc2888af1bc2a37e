// A least-squares fit that uses as few of its terms as it can. Not for the audio thread.
#pragma once

#include <vector>

#include "core/network/matrix.hpp"

namespace ffdn {

/// Weights for the columns of `terms`, as many as possible of them 0, with which every row's sum is
/// within 1 of what it is with all of them whole.
std::vector<double> sparse_fit(const Matrix& terms);

}  // namespace ffdn
