// Reasons to doubt the figures that were measured. Not for the audio thread.
#pragma once

#include <string>
#include <vector>

#include "core/analysis/response/response_analysis.hpp"

namespace ffdn {

/// Each names its cause, in words for the user.
std::vector<std::string> warnings_for(const Response& response, const ResponseAnalysis& analysis);

}  // namespace ffdn
