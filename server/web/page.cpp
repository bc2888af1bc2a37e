#include "server/web/page.hpp"

#include <string>

#include "server/web/defaults.hpp"

namespace ffdn {
namespace {

/// The page's own files and the daemon, and nothing else: no inline code, and no text as markup.
constexpr const char* security_policy =
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'; trusted-types 'none'";

std::string content_type_of(std::string_view name) {
    if (name.ends_with(".html")) return "text/html; charset=utf-8";
    if (name.ends_with(".css")) return "text/css; charset=utf-8";
    if (name.ends_with(".svg")) return "image/svg+xml";
    return "text/javascript; charset=utf-8";
}

}  // namespace

void add_page_routes(Server& server) {
    add_defaults_route(server);
    for (const PageFile& file : page_files()) {
        const auto serve = [&file](const HttpRequest&, const HttpResponder& respond) {
            respond({.content_type = content_type_of(file.name),
                     .body = std::string(file.text),
                     .headers = {{"Content-Security-Policy", security_policy},
                                 {"Referrer-Policy", "no-referrer"}}});
        };
        const std::string name(file.name);
        server.add_route({.path = name == "index.html" ? "/" : "/server/page/" + name,
                          .needs_token = false,
                          .handle = serve});
    }
}

}  // namespace ffdn
