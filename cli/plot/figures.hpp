// The plot of each analysis, as the text of an SVG file. `subject` names what was analysed.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "core/analysis/fit/fit.hpp"
#include "core/analysis/matrix/echo_path.hpp"
#include "core/analysis/modes/mode_summary.hpp"
#include "core/analysis/response/response_analysis.hpp"
#include "core/analysis/studies/decay_study.hpp"
#include "core/analysis/studies/mixing_study.hpp"
#include "core/analysis/studies/operations_study.hpp"

namespace ffdn {

std::string plot_filters(const std::string& subject, const FirStage& filters);
std::string plot_echoes(const std::string& subject, std::span<const Echo> echoes);

std::string plot_modes(const std::string& subject, std::span<const Mode> modes,
                       const ModeSummary& summary, const std::optional<DecayCurve>& target,
                       double sample_rate);

std::string plot_response(const std::string& subject, const Response& response,
                          const ResponseAnalysis& analysis);

std::string plot_fit(const std::string& subject, const RoomFit& fit);

std::string plot_study(std::span<const MixingResult> results);
std::string plot_study(std::span<const DecayResult> results);
std::string plot_study(std::span<const OperationsResult> results);

}  // namespace ffdn
