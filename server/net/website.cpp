#include "server/net/website.hpp"

#include <algorithm>
#include <charconv>

#include "core/parameters/words.hpp"
#include "server/control/query_tree.hpp"
#include "server/net/web_origin.hpp"

namespace ffdn {
namespace {

std::optional<std::string> percent_decoded(std::string_view text, bool plus_is_space) {
    std::string plain;
    for (std::size_t at = 0; at < text.size(); ++at) {
        if (text[at] != '%') {
            plain += text[at] == '+' && plus_is_space ? ' ' : text[at];
            continue;
        }
        unsigned char byte = 0;
        if (at + 2 >= text.size()) return std::nullopt;
        const char* digits = &text[at + 1];
        if (std::from_chars(digits, digits + 2, byte, 16).ptr != digits + 2) return std::nullopt;
        plain += static_cast<char>(byte);
        at += 2;
    }
    return plain;
}

/// Takes the text up to `separator` off the front of `text`, and the separator with it.
std::string_view take_until(std::string_view& text, char separator) {
    const std::string_view taken = text.substr(0, text.find(separator));
    text.remove_prefix(std::min(text.size(), taken.size() + 1));
    return taken;
}

/// OSCQuery's query is the bare name of one attribute.
std::string_view attribute_of(const HttpRequest& request) {
    for (const auto& [name, value] : request.query) {
        if (name != "token") return name;
    }
    return {};
}

const HttpRoute* route_for(const ClientRegistry& registry, const HttpRequest& request) {
    const auto route = std::ranges::find(registry.routes, request.path, &HttpRoute::path);
    if (route == registry.routes.end()) return nullptr;
    const std::string_view attribute = attribute_of(request);
    const bool wants_page =
        attribute == "HTML" ||
        (attribute.empty() && request.header("accept").find("text/html") != std::string_view::npos);
    return request.path != "/" || wants_page ? &*route : nullptr;
}

std::optional<HttpResponse> check_token(Access& access, const IpAddress& peer,
                                        const HttpRequest& request) {
    std::string_view credentials = request.header("authorization");
    const bool bearer = equal_ignoring_case(take_until(credentials, ' '), "Bearer");
    std::string_view token = bearer ? credentials : std::string_view();
    if (!bearer && request.query.contains("token")) token = request.query.at("token");
    HttpResponse response =
        plain_response(401, "give the token, as 'Authorization: Bearer TOKEN' or as ?token=TOKEN");
    try {
        if (!token.empty()) {
            access.check_token(peer, token);
            return std::nullopt;
        }
    } catch (const Refusal& refusal) {
        response = plain_response(refusal.code() == ErrorCode::limit ? 429 : 401, refusal.what());
    }
    response.headers.emplace_back("WWW-Authenticate", "Bearer");
    return response;
}

std::optional<HttpResponse> check_method(const HttpRoute* route, const std::string& method) {
    const bool gives = route == nullptr || route->handle;
    const bool takes = route != nullptr && route->admit;
    if (method == "POST" ? takes : gives && (method == "GET" || method == "HEAD")) return {};
    const std::string allowed = !takes ? "GET, HEAD" : gives ? "GET, HEAD, POST" : "POST";
    HttpResponse refusal = plain_response(405, "this path takes only " + allowed);
    refusal.headers.emplace_back("Allow", allowed);
    return refusal;
}

HttpResponse answer_query(const ClientRegistry& registry, const HttpRequest& request) {
    const std::string json = "application/json";
    const std::string_view attribute = attribute_of(request);
    if (attribute == "HOST_INFO") {
        return {200, json, describe_host(registry.name, registry.endpoints.front().port)};
    }
    const Node* node = registry.controller.tree().find(request.path);
    const auto tree = node != nullptr ? query_tree(registry.controller, *node) : std::nullopt;
    if (!tree) return plain_response(404, "there is no value at " + in_quotes(request.path));
    QueryAnswer answer = describe(*tree, attribute);
    if (answer.status == 400) {
        return plain_response(400, "there is no attribute " + in_quotes(attribute));
    }
    return {answer.status, json, std::move(answer.json)};
}

}  // namespace

bool read_target(std::string_view target, HttpRequest& request) {
    const auto path = percent_decoded(take_until(target, '?'), false);
    if (!path || !(path->empty() || path->starts_with('/'))) return false;
    request.path = path->empty() ? "/" : *path;
    while (!target.empty()) {
        std::string_view pair = take_until(target, '&');
        const auto name = percent_decoded(take_until(pair, '='), true);
        const auto value = percent_decoded(pair, true);
        if (!name || !value) return false;
        if (!name->empty()) request.query[*name] = *value;
    }
    return true;
}

bool asks_for_websocket(const HttpRequest& request) {
    return request.method == "GET" &&
           lower_case(request.header("upgrade")).find("websocket") != std::string::npos;
}

std::optional<HttpResponse> check_request(ClientRegistry& registry, const IpAddress& peer,
                                          const HttpRequest& request) {
    try {
        check_site(registry.access, request);
    } catch (const HttpRefusal& refusal) {
        return response_to(refusal);
    }
    const HttpRoute* route = asks_for_websocket(request) ? nullptr : route_for(registry, request);
    const bool is_public = route != nullptr && !route->needs_token;
    if (!is_public && registry.access.needs_token(peer, is_forwarded(request))) {
        if (auto refusal = check_token(registry.access, peer, request)) return refusal;
    }
    return check_method(route, request.method);
}

void answer_request(ClientRegistry& registry, const HttpRequest& request,
                    const HttpResponder& respond) {
    const HttpRoute* route = route_for(registry, request);
    if (route == nullptr) return respond(answer_query(registry, request));
    try {
        route->handle(request, respond);
    } catch (const HttpRefusal& refusal) {
        respond(response_to(refusal));
    }
}

UploadHandler admit_upload(const ClientRegistry& registry, const HttpRequest& request,
                           std::optional<std::uint64_t> content_length) {
    const HttpRoute& route = *route_for(registry, request);
    if (!content_length || request.headers.contains("transfer-encoding")) {
        throw HttpRefusal(411, "give the file's size as Content-Length, and don't send chunks");
    }
    if (*content_length > route.most_body_bytes) {
        throw HttpRefusal(413, "the file may have at most " +
                                   std::to_string(route.most_body_bytes) + " bytes, which is " +
                                   std::to_string(route.most_body_bytes >> 20U) + " MiB, not " +
                                   std::to_string(*content_length));
    }
    if (request.header("content-type").starts_with("multipart/")) {
        throw HttpRefusal(415, "send the file itself as the body, not a form that holds it");
    }
    return route.admit(request);
}

HttpResponse plain_response(int status, std::string_view sentence) {
    return {.status = status, .body = std::string(sentence) + '\n'};
}

HttpResponse response_to(const HttpRefusal& refusal) {
    HttpResponse response = plain_response(refusal.status, refusal.what());
    if (refusal.status == 429) response.headers.emplace_back("Retry-After", "1");
    return response;
}

}  // namespace ffdn
