// Checks a modal decomposition against the engine. Not for the audio thread.
#pragma once

#include "core/analysis/modes/modes.hpp"

namespace ffdn {

/// The largest distance between the modal sum and what the engine plays, at a choice of samples.
double resynthesis_error(const Network& network, const ModeRequest& request,
                         const ModalDecomposition& decomposition);

}  // namespace ffdn
