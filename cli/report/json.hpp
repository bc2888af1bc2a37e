// Each analysis as JSON on standard output, with the keys of docs/analysis.md. They share a source
// file because the library is slow to compile.
#pragma once

#include <optional>
#include <span>

#include "core/analysis/decay_study.hpp"
#include "core/analysis/echo_path.hpp"
#include "core/analysis/inspection.hpp"
#include "core/analysis/mixing_study.hpp"
#include "core/analysis/mode_summary.hpp"
#include "core/analysis/operations_study.hpp"
#include "core/analysis/response_analysis.hpp"

namespace ffdn {

void print_json(const Network& network, const Inspection& inspection, std::span<const Echo> echoes);
void print_json(const Network& network, const ModalDecomposition& decomposition,
                const ModeSummary& summary, double resynthesis_error);
void print_json(const Response& response, const ResponseAnalysis& analysis);

void print_json(const StudyPlan& plan, std::span<const MixingResult> results);
void print_json(const StudyPlan& plan, std::span<const DecayResult> results);
void print_json(const StudyPlan& plan, std::span<const OperationsResult> results);

}  // namespace ffdn
