// Each analysis as JSON on standard output, with the keys of docs/analysis.md. They share a source
// file because the library is slow to compile.
#pragma once

#include <optional>
#include <span>

#include "core/analysis/fit/fit.hpp"
#include "core/analysis/matrix/echo_path.hpp"
#include "core/analysis/matrix/inspection.hpp"
#include "core/analysis/modes/mode_summary.hpp"
#include "core/analysis/response/response_analysis.hpp"
#include "core/analysis/studies/decay_study.hpp"
#include "core/analysis/studies/mixing_study.hpp"
#include "core/analysis/studies/operations_study.hpp"

namespace ffdn {

void print_json(const Network& network, const Inspection& inspection, std::span<const Echo> echoes);
void print_json(const Network& network, const ModalDecomposition& decomposition,
                const ModeSummary& summary, double resynthesis_error);
void print_json(const Response& response, const ResponseAnalysis& analysis);
void print_json(const RoomFit& fit);

void print_json(const StudyPlan& plan, std::span<const MixingResult> results);
void print_json(const StudyPlan& plan, std::span<const DecayResult> results);
void print_json(const StudyPlan& plan, std::span<const OperationsResult> results);

}  // namespace ffdn
