// Extra HTTP routes on the control port, behind the same access checks as everything else.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <utility>
#include <vector>

namespace ffdn {

/// A GET or a HEAD; no other method reaches a route.
struct HttpRequest {
    /// Percent-decoded, as are the query's names and values.
    std::string path;
    std::map<std::string, std::string> query{};
    /// Names are in lower case.
    std::map<std::string, std::string> headers{};
    /// The client's IP address, for limiting its rate.
    std::string client{};
};

struct HttpResponse {
    int status = 200;
    std::string content_type = "text/plain; charset=utf-8";
    std::string body{};
    /// `Cache-Control` is `no-store` unless it is given here.
    std::vector<std::pair<std::string, std::string>> headers{};
};

/// Call it once, from any thread, while the EventLoop exists. It does nothing if the client left.
using HttpResponder = std::function<void(HttpResponse)>;

struct HttpRoute {
    /// The exact path. A route for `/` gets only the requests that have no query but the token, and
    /// accept `text/html`, so that OSCQuery clients still get JSON there. Reverbs can't be named
    /// `server`, so paths under `/server/` never hide an address.
    std::string path;
    /// False for fixed files, which a browser must load before it can ask for the token.
    bool needs_token = true;
    /// Runs on the control thread, so it may read the Controller, and must be quick.
    std::function<void(const HttpRequest&, HttpResponder)> handle;
};

}  // namespace ffdn
