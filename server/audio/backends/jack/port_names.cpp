#include "server/audio/backends/jack/port_names.hpp"

#include <algorithm>
#include <set>

namespace ffdn {
namespace {

std::string without_number(const std::string& text) {
    const std::size_t dash = text.find_last_not_of("0123456789");
    return dash != std::string::npos && text[dash] == '-' ? text.substr(0, dash) : text;
}

/// The number follows the card's name or the port's. PipeWire adds one only while another port has
/// the name or the alias, so any other is the user's own, as in `Stage-2`.
std::string model_of(const JackPort& port, std::span<const JackPort> all) {
    const std::string& name = port.listed_name;
    const std::size_t colon = name.rfind(':');
    std::string plain = without_number(name.substr(0, colon)) + without_number(name.substr(colon));
    const auto has_plain_name = [&](const JackPort& other) {
        return &other != &port && (other.listed_name == plain || other.alias == plain);
    };
    return std::ranges::any_of(all, has_plain_name) ? plain : name;
}

enum class Likeness : std::uint8_t { none, same_model, same_path, same_port };

Likeness likeness_of(const JackPort& port, const JackPort& known) {
    if (port.alias != known.alias) return Likeness::none;
    if (port.path == known.path && port.serial == known.serial) return Likeness::same_port;
    if (port.model != known.model && port.listed_name != known.name) return Likeness::none;
    return port.path == known.path ? Likeness::same_path : Likeness::same_model;
}

}  // namespace

void StablePortNames::apply(std::span<JackPort> ports) {
    std::vector<JackPort*> unnamed;
    for (JackPort& port : ports) {
        if (!is_pipewire_device_port(port)) continue;
        port.model = model_of(port, ports);
        unnamed.push_back(&port);
    }
    std::set<std::string> taken;
    const auto take_known_name = [&](JackPort& port, Likeness likeness) {
        const auto known = std::ranges::find_if(known_, [&](const JackPort& other) {
            return likeness_of(port, other) >= likeness && taken.insert(other.name).second;
        });
        if (known == known_.end()) return false;
        port.name = known->name;
        port.twin_number = known->twin_number;
        port.model = known->model;
        known_.erase(known);
        known_.push_front(port);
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
        known_.push_front(*port);
    }
}

}  // namespace ffdn
