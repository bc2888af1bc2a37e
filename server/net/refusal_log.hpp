// Tells the log of events what was refused, and whose it was. For the control thread.
#pragma once

#include <string_view>

#include "protocol/message.hpp"
#include "server/common/event_log.hpp"
#include "server/net/sender.hpp"

namespace ffdn {

class ClientRegistry;

/// For a command that was understood well enough to be turned down.
void log_refusal(const ClientRegistry& registry, const Sender& sender, std::string_view address,
                 const Refusal& refusal);

/// `what` is the thing that was refused, such as `a packet`.
void log_refusal(const ClientRegistry& registry, EventKind kind, const Sender& sender,
                 std::string_view what, std::string_view cause);

}  // namespace ffdn
