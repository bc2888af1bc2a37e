#include "server/net/web_origin.hpp"

#include <algorithm>
#include <array>
#include <string>
#include <string_view>

#include "core/parameters/words.hpp"

namespace ffdn {
namespace {

/// Beside `Via`, proxies add such headers as `Forwarded`, `X-Forwarded-For`, `X-Original-URI`,
/// `X-Real-IP`, `True-Client-IP` and `CF-Connecting-IP`.
constexpr auto proxy_words = std::to_array<std::string_view>(
    {"forwarded", "x-original-", "real-ip", "client-ip", "connecting-ip"});

/// The `Host` that the browser sent, if a proxy has put its own in its place and says so.
std::string forwarded_host(const HttpRequest& request) {
    std::string host = lower_case(request.header("forwarded"));
    const std::size_t key = host.find("host=");
    host = key != host.npos ? host.substr(key + 5) : request.header("x-forwarded-host");
    std::erase(host, '"');
    return host.substr(0, host.find_first_of(",; "));
}

bool is_own_origin(const Access& access, const HttpRequest& request) {
    const std::string origin = lower_case(request.header("origin"));
    const bool is_https = origin.starts_with("https://");
    if (!is_https && !origin.starts_with("http://")) return false;
    const auto with_port = [&](std::string_view host) {
        WebHost parsed = WebHost::parse(host);
        if (parsed.port.empty()) parsed.port = is_https ? "443" : "80";
        return parsed;
    };
    const WebHost page = with_port(origin.substr(origin.find("//") + 2));
    const auto is_page = [&](std::string_view host) {
        return access.is_own_name(host) && with_port(host) == page;
    };
    return access.is_listed(page) || is_page(request.header("host")) ||
           is_page(forwarded_host(request));
}

}  // namespace

bool is_forwarded(const HttpRequest& request) {
    return std::ranges::any_of(request.headers, [](const auto& header) {
        return header.first == "via" ||
               std::ranges::any_of(proxy_words, [&](std::string_view word) {
                   return header.first.find(word) != std::string::npos;
               });
    });
}

void check_site(const Access& access, const HttpRequest& request) {
    // A browser always sends Host, and another site can point its own name at this machine.
    const std::string_view host = request.header("host");
    if (!host.empty() && !access.is_own_name(host)) {
        throw HttpRefusal(403, in_quotes(host) +
                                   " is not this machine's name; use its address instead, or add "
                                   "the name to control.hosts");
    }
    if (request.headers.contains("origin")) {
        if (is_own_origin(access, request)) return;
        throw HttpRefusal(403, "another site's page may not use the daemon; if " +
                                   in_quotes(request.header("origin")) +
                                   " is your proxy, add its name to control.hosts");
    }
    // Images and scripts are fetched without an Origin. Following a link is harmless.
    const bool follows_link =
        request.method != "POST" && request.header("sec-fetch-dest") == "document";
    if (request.header("sec-fetch-site").ends_with("-site") && !follows_link) {
        throw HttpRefusal(403, "another site's page may not use the daemon");
    }
}

}  // namespace ffdn
