#include "server/net/access.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include <unistd.h>

#include "core/parameters/refusal.hpp"
#include "core/parameters/words.hpp"

namespace ffdn {
namespace {

std::vector<std::string> names_of_this_machine(const std::string& bind) {
    std::array<char, 256> buffer{};
    gethostname(buffer.data(), buffer.size() - 1);
    const std::string name = lower_case(buffer.data());
    std::vector<std::string> names{"localhost", name, lower_case(bind)};
    // Routers hand out these domains, and nobody can register a name in them.
    for (const char* domain : {"", ".lan", ".home", ".home.arpa", ".internal", ".localdomain"}) {
        names.push_back(name.substr(0, name.find('.')) + domain);
    }
    return names;
}

/// The time that it takes doesn't tell how much of the guess was right.
bool is_same_secret(std::string_view guess, std::string_view secret) {
    std::size_t difference = guess.size() ^ secret.size();
    for (std::size_t at = 0; at < guess.size(); ++at) {
        difference |= static_cast<unsigned char>(guess[at] ^ secret[at % secret.size()]);
    }
    return difference == 0;
}

}  // namespace

WebHost WebHost::parse(std::string_view text) {
    std::string_view port;
    if (const std::size_t colon = text.find_last_of(":]");
        colon != text.npos && text[colon] == ':') {
        port = text.substr(colon + 1);
        text = text.substr(0, colon);
    }
    if (text.ends_with('.')) text.remove_suffix(1);
    return {lower_case(text), std::string(port)};
}

Access::Access(const ControlOptions& options, Interfaces interfaces)
    : token_(options.token),
      own_names_(names_of_this_machine(options.bind)),
      interfaces_(std::move(interfaces)) {
    for (const std::string& entry : options.allow) allowed_.push_back(Subnet::parse(entry));
    for (const std::string& entry : options.hosts) listed_hosts_.push_back(WebHost::parse(entry));
}

bool Access::is_this_machine(const IpAddress& peer) {
    return peer.is_loopback() || std::ranges::any_of(subnets(), [&](const Subnet& own) {
               return own.address.bytes == peer.bytes;
           });
}

bool Access::admits_connection(const IpAddress& peer) {
    const auto holds_peer = [&](const Subnet& subnet) {
        return subnet.address.is_v4() == peer.is_v4() && subnet.contains(peer);
    };
    if (!allowed_.empty()) return std::ranges::any_of(allowed_, holds_peer);
    return is_this_machine(peer) ||
           (peer.is_private() && std::ranges::any_of(subnets(), holds_peer));
}

bool Access::admits_datagram(const IpAddress& peer) {
    // Such a source is forged, and its answers would go to a whole subnet.
    const auto is_broadcast = [&](const Subnet& own) { return own.broadcast_address() == peer; };
    if (std::ranges::any_of(subnets(), is_broadcast)) return false;
    return admits_connection(peer) && (!allowed_.empty() || !needs_token(peer));
}

std::string_view Access::why_turned_away(const IpAddress& peer) {
    if (!admits_connection(peer)) {
        return allowed_.empty() ? "it is on no private subnet of this machine, nor in control.allow"
                                : "control.allow doesn't cover it";
    }
    return allowed_.empty() && needs_token(peer)
               ? "UDP can't carry the token, so control.allow must list the sender"
               : "that is a broadcast address";
}

bool Access::needs_token(const IpAddress& peer, bool is_forwarded) {
    return !token_.empty() && (is_forwarded || !is_this_machine(peer));
}

void Access::check_token(const IpAddress& peer, std::string_view token) {
    if (token_.empty()) return;
    const NetClock::time_point now = NetClock::now();
    if (!guesses_.has({peer}, 1, now)) {
        throw Refusal(ErrorCode::limit, "too many wrong tokens; wait a second");
    }
    if (is_same_secret(token, token_)) return;
    guesses_.take({peer}, 1, now);
    throw Refusal(ErrorCode::denied, "that is not the token");
}

std::string Access::without_token(std::string_view text) const {
    if (token_.empty()) return std::string(text);
    // A refusal may quote a word in lower case, cut short, or only up to a slash. A shorter piece
    // could be guessed, by a client that reads the events to see what was hidden.
    const std::size_t piece = std::min<std::size_t>(token_.size(), 12);
    const std::string secret = lower_case(token_);
    const std::string lowered = lower_case(text);
    std::string shown;
    std::size_t hidden_until = 0;
    for (std::size_t at = 0; at < text.size(); ++at) {
        if (at + piece <= text.size() && secret.find(&lowered[at], 0, piece) != secret.npos) {
            if (at >= hidden_until) shown += "***";
            hidden_until = at + piece;
        }
        if (at >= hidden_until) shown += text[at];
    }
    return shown;
}

bool Access::is_own_name(std::string_view host_header) const {
    const std::string name = WebHost::parse(host_header).name;
    return IpAddress::parse(name) || name.ends_with(".local") ||
           std::ranges::count(own_names_, name) > 0 ||
           std::ranges::count(listed_hosts_, name, &WebHost::name) > 0;
}

bool Access::is_listed(const WebHost& host) const {
    return std::ranges::any_of(listed_hosts_, [&](const WebHost& listed) {
        return listed.name == host.name && (listed.port.empty() || listed.port == host.port);
    });
}

const std::vector<Subnet>& Access::subnets() {
    if (const NetClock::time_point now = NetClock::now(); now >= subnets_expiry_) {
        subnets_ = interfaces_();
        subnets_expiry_ = now + std::chrono::seconds(1);
    }
    return subnets_;
}

}  // namespace ffdn
