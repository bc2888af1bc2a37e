// The answer to `help`. For the control thread.
#pragma once

#include <vector>

#include "protocol/message.hpp"
#include "server/control/controller.hpp"

namespace ffdn {

/// `/help NAME TAKES MEANING`, for every parameter and command or for the one that was asked
/// about. Throws a Refusal if there is none such.
std::vector<Message> help_lines(const Message& request, const Controller& controller);

}  // namespace ffdn
