// What an HTTP request gets: the access checks, the extra routes and OSCQuery. It has no sockets.
// For the control thread.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "server/net/client_registry.hpp"

namespace ffdn {

/// Fills in `path` and `query`. Returns false if the target is malformed.
bool read_target(std::string_view target, HttpRequest& request);

/// An offer of any other upgrade, such as to HTTP/2, is passed over.
bool asks_for_websocket(const HttpRequest& request);

/// The refusal, if another site's page made the request, it lacks the token, or its path doesn't
/// take its method.
std::optional<HttpResponse> check_request(ClientRegistry& registry, const IpAddress& peer,
                                          const HttpRequest& request);

/// Answers a GET or a HEAD that has passed `check_request`.
void answer_request(ClientRegistry& registry, const HttpRequest& request,
                    const HttpResponder& respond);

/// Takes a POST that has passed `check_request`, or throws an HttpRefusal.
UploadHandler admit_upload(const ClientRegistry& registry, const HttpRequest& request,
                           std::optional<std::uint64_t> content_length);

HttpResponse plain_response(int status, std::string_view sentence);
HttpResponse response_to(const HttpRefusal& refusal);

}  // namespace ffdn
