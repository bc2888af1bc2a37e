#include "server/web/defaults.hpp"

#include <string>

#include <nlohmann/json.hpp>

#include "core/parameters/values.hpp"

namespace ffdn {
namespace {

std::string defaults_json() {
    nlohmann::ordered_json defaults;
    for (const Parameter& parameter : parameters()) {
        const Value value = get_value(parameter, Settings{});
        auto& numbers = defaults[std::string(parameter.name)];
        if (parameter.kind == Kind::bands) {
            numbers = std::get<Bands>(value);
        } else {
            numbers.push_back(std::get<double>(value));
        }
    }
    return defaults.dump();
}

}  // namespace

void add_defaults_route(Server& server) {
    const auto serve = [](const HttpRequest&, const HttpResponder& respond) {
        respond({.content_type = "application/json", .body = defaults_json()});
    };
    server.add_route({.path = "/server/defaults", .handle = serve});
}

}  // namespace ffdn
