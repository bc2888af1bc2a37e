#include "server/web/admission.hpp"

#include <algorithm>
#include <utility>

#include "core/parameters/words.hpp"

namespace ffdn {

void allow_keys(const HttpRequest& request, std::initializer_list<std::string_view> keys) {
    for (const auto& [key, value] : request.query) {
        if (key == "token" || std::ranges::count(keys, key) > 0) continue;
        const std::string allowed = keys.size() > 0 ? list_of(keys) : "token";
        throw HttpRefusal(400, "the query may have " + allowed + ", not " + in_quotes(key));
    }
}

std::string query_value(const HttpRequest& request, const std::string& key,
                        const std::string& otherwise) {
    const auto found = request.query.find(key);
    return found != request.query.end() ? found->second : otherwise;
}

const ReverbState& queried_reverb(const HttpRequest& request, const Controller& controller) {
    const std::vector<ReverbState>& reverbs = controller.reverbs();
    const std::string name = lower_case(query_value(request, "reverb", reverbs.front().name));
    const auto reverb = std::ranges::find(reverbs, name, &ReverbState::name);
    if (reverb == reverbs.end()) throw HttpRefusal(404, "there is no reverb " + in_quotes(name));
    return *reverb;
}

void charge(RateLimit& allowance, const HttpRequest& request) {
    const Endpoint source{IpAddress::parse(request.client).value_or(IpAddress{})};
    if (allowance.take(source, 1, NetClock::now())) return;
    throw HttpRefusal(429, "too many requests from this address; try again in a second");
}

Places::Places(std::size_t count, std::string when_full)
    : holders_(count), when_full_(std::move(when_full)) {}

Places::Ticket Places::take() {
    const auto vacant =
        std::ranges::find_if(holders_, [](const auto& holder) { return holder.expired(); });
    if (vacant == holders_.end()) throw HttpRefusal(429, when_full_);
    Ticket ticket = std::make_shared<char>();
    *vacant = ticket;
    return ticket;
}

bool Places::is_full() const {
    return std::ranges::none_of(holders_, [](const auto& holder) { return holder.expired(); });
}

}  // namespace ffdn
