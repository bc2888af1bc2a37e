// The group delay matrix and its left and right approximation: Schlecht and Habets 2020, section
// IV-A and appendix A. Not for the audio thread.
#pragma once

#include <vector>

#include "core/network/network.hpp"

namespace ffdn {

/// All in samples.
struct GroupDelay {
    /// Each filter's group delay, averaged over frequency with its power as the weight. NaN where
    /// a filter is silent.
    Matrix matrix;
    /// Entry (i, j) is about left[i] + right[j], by least squares. The least of `right` is 0.
    std::vector<double> left;
    std::vector<double> right;
    double mean_error = 0;
    double largest_error = 0;
};

GroupDelay group_delay(const FirStage& filters);

}  // namespace ffdn
