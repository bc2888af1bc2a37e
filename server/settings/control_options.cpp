#include "server/settings/control_options.hpp"

#include <stdexcept>

#include "core/parameters/words.hpp"
#include "protocol/ip_address.hpp"

namespace ffdn {

void check_allow_entry(std::string_view entry) { Subnet::parse(entry); }
void check_feedback_target(std::string_view target) { HostAndPort::parse(target); }

void check_host_entry(std::string_view entry) {
    const bool has_port = entry.find(':') != entry.npos && !entry.ends_with(']');
    try {
        HostAndPort::parse(std::string(entry) + (has_port ? "" : ":443"));
    } catch (const std::invalid_argument&) {
        throw std::invalid_argument(
            "hosts takes names such as reverb.example.org or reverb.example.org:8443, with no "
            "https://, path or wildcard, not " +
            in_quotes(entry));
    }
}

}  // namespace ffdn
