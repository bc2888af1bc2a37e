// The address tree as OSCQuery clients see it. For the control thread.
#pragma once

#include <optional>

#include "protocol/oscquery.hpp"
#include "server/control/controller.hpp"

namespace ffdn {

/// The node with all below it. Nothing for the commands that no client could draw a control for.
std::optional<QueryNode> query_tree(const Controller& controller, const Node& node);

}  // namespace ffdn
