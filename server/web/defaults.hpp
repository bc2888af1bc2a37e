// Tells the page what to reset a control to. For the control thread.
#pragma once

#include "server/net/server.hpp"

namespace ffdn {

/// `/server/defaults`: each parameter's default as a list of numbers, by name.
void add_defaults_route(Server& server);

}  // namespace ffdn
