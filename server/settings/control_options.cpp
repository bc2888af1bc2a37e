#include "server/settings/control_options.hpp"

#include "protocol/ip_address.hpp"

namespace ffdn {

void check_allow_entry(std::string_view entry) { Subnet::parse(entry); }
void check_feedback_target(std::string_view target) { HostAndPort::parse(target); }

}  // namespace ffdn
