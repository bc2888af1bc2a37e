// The Ehrlich-Aberth iteration: Schlecht and Habets 2020, section IV-B. Not for the audio thread.
#pragma once

#include <vector>

#include "core/analysis/modes/characteristic.hpp"
#include "core/analysis/numerics/parallel.hpp"

namespace ffdn {

struct Root {
    Complex value;
    bool converged = false;
};

/// All roots, a repeated one once for each multiplicity. The number of threads doesn't change them.
std::vector<Root> find_roots(const Characteristic& polynomial, const Progress& progress = {});

}  // namespace ffdn
