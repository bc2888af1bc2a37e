// The Monte Carlo study of mixing times: Schlecht and Habets 2020, section V-B. Not for the audio
// thread.
#pragma once

#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

#include "core/analysis/numerics/parallel.hpp"
#include "core/analysis/studies/study_networks.hpp"

namespace ffdn {

/// The one type that the paper doesn't have: `ffm velvet` at the same length and density.
inline constexpr std::string_view own_velvet_key = "velvet";

struct MixingResult {
    std::string_view key;
    std::string_view description;
    std::optional<double> paper_ratio;
    /// One for each trial.
    std::vector<double> seconds{};
    /// Over the baseline's time in the same trial.
    std::vector<double> ratios{};
    /// Trials whose density had not levelled off by the end, so that their time is a lower bound.
    std::size_t unmixed = 0;
};

/// One result for each matrix type. The first is the baseline, the scalar matrix with four lines.
std::vector<MixingResult> mixing_time_study(const StudyPlan& plan, const Progress& progress = {});

}  // namespace ffdn
