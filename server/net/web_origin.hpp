// What an HTTP request's headers say of where it comes from: through a proxy, or from another
// site's page. For the control thread.
#pragma once

#include "server/net/access.hpp"
#include "server/net/http.hpp"

namespace ffdn {

/// Whether a proxy says that it passed the request on. For whom is not read, because the client
/// may have written that itself.
bool is_forwarded(const HttpRequest& request);

/// Throws an HttpRefusal if another site's page may have made the request.
void check_site(const Access& access, const HttpRequest& request);

}  // namespace ffdn
