// The plot of each analysis, as the text of an SVG file. `subject` names what was analysed.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "core/analysis/decay_study.hpp"
#include "core/analysis/echo_path.hpp"
#include "core/analysis/mixing_study.hpp"
#include "core/analysis/mode_summary.hpp"
#include "core/analysis/operations_study.hpp"
#include "core/analysis/response_analysis.hpp"

namespace ffdn {

std::string plot_filters(const std::string& subject, const FirStage& filters);
std::string plot_echoes(const std::string& subject, std::span<const Echo> echoes);

std::string plot_modes(const std::string& subject, std::span<const Mode> modes,
                       const ModeSummary& summary, const std::optional<DecayCurve>& target,
                       double sample_rate);

std::string plot_response(const std::string& subject, const Response& response,
                          const ResponseAnalysis& analysis);

std::string plot_study(std::span<const MixingResult> results);
std::string plot_study(std::span<const DecayResult> results);
std::string plot_study(std::span<const OperationsResult> results);

}  // namespace ffdn
