// GET /server/metrics: the status and the counts of events, in Prometheus's text format. For the
// control thread.
#pragma once

#include "server/control/controller.hpp"
#include "server/net/server.hpp"

namespace ffdn {

/// The controller must outlive the server.
void add_metrics_route(Server& server, const Controller& controller);

}  // namespace ffdn
