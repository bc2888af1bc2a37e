// Who may talk to the daemon, and what they must show first. For the control thread.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "protocol/ip_address.hpp"
#include "server/net/address_lookup.hpp"
#include "server/net/rate_limit.hpp"
#include "server/settings/control_options.hpp"

namespace ffdn {

/// A name and its port, as in an HTTP Host header.
struct WebHost {
    /// In lower case, with no dot at its end.
    std::string name;
    /// Empty if there is none.
    std::string port;

    static WebHost parse(std::string_view text);

    bool operator==(const WebHost&) const = default;
};

class Access {
public:
    using Interfaces = std::function<std::vector<Subnet>()>;

    /// Throws std::invalid_argument for a bad entry of `allow`.
    explicit Access(const ControlOptions& options, Interfaces interfaces = local_subnets);

    bool is_this_machine(const IpAddress& peer);
    bool admits_connection(const IpAddress& peer);
    /// A datagram can't carry the token, so with one set, its source must be listed.
    bool admits_datagram(const IpAddress& peer);
    /// For a peer that was not admitted.
    std::string_view why_turned_away(const IpAddress& peer);
    /// What a proxy has forwarded may come from anywhere, even if the proxy is on this machine.
    bool needs_token(const IpAddress& peer, bool is_forwarded = false);

    /// Throws a Refusal if the token is wrong, or the peer has guessed too often of late.
    void check_token(const IpAddress& peer, std::string_view token);

    /// For the log: a client's words, with `***` for the token or any telling piece of it.
    [[nodiscard]] std::string without_token(std::string_view text) const;

    /// Whether an HTTP Host header is a name that no other site can point at this machine.
    [[nodiscard]] bool is_own_name(std::string_view host_header) const;
    /// Whether `control.hosts` has that name, with that port or with none.
    [[nodiscard]] bool is_listed(const WebHost& host) const;

    /// This machine's. Addresses come and go with cables and DHCP, so this is at most a second old.
    const std::vector<Subnet>& subnets();

private:
    std::vector<Subnet> allowed_;
    std::string token_;
    std::vector<std::string> own_names_;
    std::vector<WebHost> listed_hosts_;
    Interfaces interfaces_;
    std::vector<Subnet> subnets_;
    NetClock::time_point subnets_expiry_{};
    RateLimit guesses_{1, 10};
};

}  // namespace ffdn
