// What the page's routes check before they take on work: the query, the client's rate, and whether
// there is a place. Each refusal is an HttpRefusal. For the control thread.
#pragma once

#include <cstddef>
#include <initializer_list>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "server/control/controller.hpp"
#include "server/net/http.hpp"
#include "server/net/rate_limit.hpp"

namespace ffdn {

/// Refuses a query with any other key than these and `token`.
void allow_keys(const HttpRequest& request, std::initializer_list<std::string_view> keys);

std::string query_value(const HttpRequest& request, const std::string& key,
                        const std::string& otherwise = {});

/// The one that `reverb` names, or the first.
const ReverbState& queried_reverb(const HttpRequest& request, const Controller& controller);

/// Counts the request against its client's address.
void charge(RateLimit& allowance, const HttpRequest& request);

/// Bounds the uploads that are being received or worked on, and with them the memory.
class Places {
public:
    /// The place is free again when the last copy is gone, on whichever thread.
    using Ticket = std::shared_ptr<void>;

    /// `when_full` is the refusal's sentence.
    Places(std::size_t count, std::string when_full);

    [[nodiscard]] Ticket take();
    [[nodiscard]] bool is_full() const;

private:
    std::vector<std::weak_ptr<void>> holders_;
    std::string when_full_;
};

}  // namespace ffdn
