#include "server/audio/backends/jack/port_names.hpp"

#include <algorithm>
#include <set>

namespace ffdn {
namespace {

std::string without_number(const std::string& text) {
    const std::size_t dash = text.find_last_not_of("0123456789");
    return dash != std::string::npos && text[dash] == '-' ? text.substr(0, dash) : text;
}

/// The number follows the card's name or the port's.
std::string plain_name(const JackPort& port) {
    const std::size_t colon = port.listed_name.rfind(':');
    return without_number(port.listed_name.substr(0, colon)) +
           without_number(port.listed_name.substr(colon));
}

enum class Likeness : std::uint8_t { none, same_model, same_path, same_port };

Likeness likeness_of(const JackPort& port, const JackPort& other) {
    // The alias gets no number, so it tells another model, `Desk-2`, from a second `Desk`.
    if (port.alias != other.alias || plain_name(port) != plain_name(other)) return Likeness::none;
    if (port.path != other.path) return Likeness::same_model;
    return port.serial == other.serial ? Likeness::same_port : Likeness::same_path;
}

}  // namespace

void StablePortNames::apply(std::span<JackPort> ports) {
    std::vector<JackPort*> unnamed;
    for (JackPort& port : ports) {
        if (is_pipewire_device_port(port)) unnamed.push_back(&port);
    }
    std::set<std::string> taken;
    const auto take_known_name = [&](JackPort& port, Likeness likeness) {
        const auto known = std::ranges::find_if(known_, [&](const JackPort& other) {
            return likeness_of(port, other) >= likeness && taken.insert(other.name).second;
        });
        if (known == known_.end()) return false;
        port.name = known->name;
        port.twin_number = known->twin_number;
        *known = port;
        return true;
    };
    for (const auto likeness : {Likeness::same_port, Likeness::same_path, Likeness::same_model}) {
        std::erase_if(unnamed, [&](JackPort* port) { return take_known_name(*port, likeness); });
    }
    for (JackPort* const port : unnamed) {
        port->twin_number = std::ranges::count_if(known_, [&](const JackPort& other) {
            return likeness_of(*port, other) != Likeness::none;
        });
        while (std::ranges::count(known_, port->name, &JackPort::name) > 0) port->name += "-2";
        known_.push_back(*port);
    }
}

}  // namespace ffdn
