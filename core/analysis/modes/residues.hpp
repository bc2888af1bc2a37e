// Residues by Cauchy's integral on a small circle, which treats simple and repeated poles alike.
// Not for the audio thread.
#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "core/analysis/modes/modes.hpp"

namespace ffdn {

/// One pole, however often it repeats.
struct Cluster {
    /// Indices of its modes.
    std::vector<std::size_t> members;
    /// The distance to the nearest other pole.
    double gap;
};

/// Reorders the modes, and gives those that lie within 1e-9 of each other one pole.
std::vector<Cluster> merge_repeated_poles(std::vector<Mode>& modes);

/// `transfer` is called from several threads.
void find_residues(std::span<Mode> modes, std::span<const Cluster> clusters,
                   const std::function<Complex(Complex)>& transfer, const Progress& progress);

}  // namespace ffdn
