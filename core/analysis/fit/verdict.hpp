// Whether a fit matches its room, or which figures are audibly off. Not for the audio thread.
#pragma once

#include <span>

#include "core/analysis/fit/fit.hpp"

namespace ffdn {

FitVerdict verdict_on(std::span<const OctaveMatch> octaves, const FitErrors& errors);

}  // namespace ffdn
