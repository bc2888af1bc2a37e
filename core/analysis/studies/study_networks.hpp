// What the paper's studies build their networks from. Not for the audio thread.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/matrices/random.hpp"
#include "core/network/network.hpp"

namespace ffdn {

inline constexpr double study_sample_rate = 48000;
inline constexpr int study_samples_per_pulse = 30;

struct StudyPlan {
    std::size_t trials = 1;
    /// A trial depends on the seed and its own number alone.
    std::uint64_t seed = 1;
};

/// The plain velvet matrix of the studies. Only its first stage is jittered, where `velvet_matrix`
/// jitters them all. With no stages it is scalar.
Cascade study_velvet_matrix(std::size_t lines, int stages, Random& random);

/// One input and one output, with unit gains and no direct path.
Network study_network(std::vector<int> delays, Cascade feedback);

/// Whether no two share a factor. Delays that do can keep echoes on a grid for ever.
bool are_coprime(const std::vector<int>& delays);

}  // namespace ffdn
