// Says why a start or a reload leaves reverbs muted, and which command opens them. For the control
// thread.
#pragma once

#include <cstdint>

#include "server/control/controller.hpp"
#include "server/settings/configuration.hpp"

namespace ffdn {

/// One event for each reason that some reverb has.
void explain_mutes(const Controller& controller, const Configuration& configuration,
                   std::uint16_t port);

}  // namespace ffdn
