#include "server/net/refusal_log.hpp"

#include <string>

#include "core/parameters/words.hpp"
#include "server/net/client_registry.hpp"

namespace ffdn {

void log_refusal(const ClientRegistry& registry, const Sender& sender, std::string_view address,
                 const Refusal& refusal) {
    std::string_view target;
    const Node* node = registry.controller.tree().find_with_target(address, target);
    EventKind kind = EventKind::refused_command;
    if (node == nullptr && refusal.code() == ErrorCode::unknown) kind = EventKind::unknown_address;
    log_refusal(registry, kind, sender, in_quotes(address), refusal.what());
}

void log_refusal(const ClientRegistry& registry, EventKind kind, const Sender& sender,
                 std::string_view what, std::string_view cause) {
    const std::string line = "refused " + registry.access.without_token(what) + " from " +
                             sender.name() + ": " + registry.access.without_token(cause);
    event_log().report(kind, line, line);
}

}  // namespace ffdn
