// Which stages follow the tail and the reflections, and in what order. For the planner's thread.
#pragma once

#include <memory>

#include "core/design/design.hpp"
#include "core/engine/wet/wet_chain.hpp"

namespace ffdn {

std::shared_ptr<WetChain> design_wet_chain(const Settings& settings, const ReverbFormat& format);

bool wet_chain_differs(const Settings& first, const Settings& second);

}  // namespace ffdn
