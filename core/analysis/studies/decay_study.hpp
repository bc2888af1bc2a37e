// How evenly the modes of a velvet network decay: Schlecht and Habets 2020, sections IV-A and IV-C.
// Not for the audio thread.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "core/analysis/numerics/parallel.hpp"
#include "core/analysis/studies/study_networks.hpp"
#include "core/design/decay_curve.hpp"

namespace ffdn {

/// The paper's design: one attenuation for each line, for its main delay and its left and right
/// group delay together.
Network lumped_attenuation(const Network& lossless, const DecayCurve& curve);

/// Four lines, and main delays that bring the order to about `order`.
Network decay_study_network(int stages, int order, Random& random);

enum class Attenuation : std::uint8_t { lumped, distributed };

struct DecayResult {
    int stages;
    Attenuation attenuation;
    /// 5 s falling to 1 s above 4 kHz, rather than a flat 5 s.
    bool tilted;
    /// The bound that the paper gives.
    std::optional<double> paper_error{};
    /// The size of each trial's largest error.
    std::vector<double> largest_errors{};
    /// Those of all trials, for one mode of each conjugate pair.
    std::vector<double> errors{};
    std::size_t unconverged = 0;
};

/// For 0 to 3 stages: both designs, flat and tilted, on the same networks of order 10,000.
std::vector<DecayResult> modal_decay_study(const StudyPlan& plan, const Progress& progress = {});

}  // namespace ffdn
