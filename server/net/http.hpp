// Extra HTTP routes on the control port, behind the same access checks as everything else.
#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <memory>
#include <stdexcept>
#include <stop_token>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace ffdn {

/// A request's header.
struct HttpRequest {
    /// Percent-decoded, as are the query's names and values.
    std::string path;
    std::map<std::string, std::string> query{};
    /// Names are in lower case.
    std::map<std::string, std::string> headers{};
    /// The client's IP address, for limiting its rate.
    std::string client{};
    std::string method = "GET";

    /// Empty if there is none.
    [[nodiscard]] std::string_view header(const std::string& name) const {
        const auto found = headers.find(name);
        return found != headers.end() ? found->second : std::string_view();
    }
};

struct HttpResponse {
    int status = 200;
    std::string content_type = "text/plain; charset=utf-8";
    std::string body{};
    /// `Cache-Control` is `no-store` unless it is given here.
    std::vector<std::pair<std::string, std::string>> headers{};
    /// Kept for as long as the body is in memory.
    std::shared_ptr<void> place{};
};

/// Call it once, from any thread, while the EventLoop exists. It does nothing if the client left.
using HttpResponder = std::function<void(HttpResponse)>;

/// A route may throw it in place of an answer. `what()` is one sentence for the user.
class HttpRefusal : public std::runtime_error {
public:
    HttpRefusal(int http_status, const std::string& sentence)
        : std::runtime_error(sentence), status(http_status) {}

    int status;
};

/// The whole body of a POST.
struct Upload {
    std::string body;
    /// A stop is requested when the client hangs up.
    std::stop_token abandoned{};
};

using UploadHandler = std::function<void(Upload, HttpResponder)>;

struct HttpRoute {
    /// The exact path. A route for `/` gets only the requests that have no query but the token, and
    /// accept `text/html`, so that OSCQuery clients still get JSON there. Reverbs can't be named
    /// `server`, so paths under `/server/` never hide an address.
    std::string path;
    /// False for fixed files, which a browser must load before it can ask for the token.
    bool needs_token = true;
    /// For GET and HEAD. Like all of a route's functions it runs on the control thread, so it may
    /// read the Controller, and must be quick.
    std::function<void(const HttpRequest&, HttpResponder)> handle{};
    /// For POST, before any of the body is read. What it returns is called once with the body, or
    /// dropped if that never comes whole.
    std::function<UploadHandler(const HttpRequest&)> admit{};
    std::size_t most_body_bytes = 0;
};

}  // namespace ffdn
