#include "server/audio/backends/jack/route.hpp"

#include <algorithm>
#include <iterator>

namespace ffdn {
namespace {

/// A colon may be part of a card's name, and of a program's port's.
std::string client_of(const JackPort& port) {
    return port.name.substr(0, port.is_physical ? port.name.rfind(':') : port.name.find(':'));
}

std::string node_of(const JackPort& port) { return port.path.substr(0, port.path.rfind(':')); }

bool has_role(const JackPort& port, const std::string& role) {
    return port.path.starts_with(node_of(port) + ":" + role);
}

/// A card's monitor ports carry the card's name too, and they repeat what it plays. So where a
/// device has physical ports, only those count.
std::vector<JackPort> ports_of(const std::string& device, bool sources,
                               std::span<const JackPort> all) {
    std::vector<JackPort> ports;
    std::ranges::copy_if(all, std::back_inserter(ports), [&](const JackPort& port) {
        return port.is_source == sources && client_of(port) == device;
    });
    if (std::ranges::any_of(ports, &JackPort::is_physical)) {
        std::erase_if(ports, [](const JackPort& port) { return !port.is_physical; });
    }
    return ports;
}

std::string default_device(bool source, std::span<const JackPort> ports) {
    const auto found = std::ranges::find_if(
        ports, [&](const JackPort& port) { return port.is_physical && port.is_source == source; });
    return found != ports.end() ? client_of(*found) : "";
}

JackRouteEnd route_end(const std::string& device, bool source, std::size_t channels,
                       std::span<const JackPort> all) {
    std::vector<JackPort> ports = ports_of(device, source, all);
    ports.resize(channels);
    return {channels, device, std::move(ports)};
}

JackRoute connected_route(const Api& api, std::span<const JackPort> ports,
                          const DeviceRequest& request) {
    const DeviceChoice choice = choose_devices(api, jack_devices(ports, 0), request);
    // With no input device, our input ports are still there for the user to connect.
    return {.input = choice.input ? route_end(choice.input->name, true, choice.inputs, ports)
                                  : JackRouteEnd{request.inputs},
            .output = route_end(choice.output.name, false, request.outputs, ports)};
}

bool plays_into_its_input(const JackRoute& route) {
    return route.input.device == route.output.device && !route.input.ports.front().is_physical;
}

}  // namespace

void mark_pipewire_devices(std::span<JackPort> ports) {
    for (JackPort& port : ports) {
        const std::string node = node_of(port);
        // A null device that both plays and captures only repeats what it plays.
        const bool node_plays = std::ranges::any_of(ports, [&](const JackPort& other) {
            return other.path.starts_with(node + ":playback_");
        });
        port.is_physical |=
            has_role(port, "playback_") || (has_role(port, "capture_") && !node_plays);
        // These are the way into a virtual microphone, and the silent sink that stands in while
        // there is no card. PipeWire 0.3 makes that one's path from its description.
        const bool is_stand_in = node == "auto_null" || node == "Dummy Output";
        if (has_role(port, "input_") || is_stand_in) port.is_physical = false;
    }
}

bool is_pipewire_device_port(const JackPort& port) {
    return has_role(port, "playback_") || has_role(port, "capture_") || has_role(port, "monitor_");
}

std::vector<DeviceInfo> jack_devices(std::span<const JackPort> ports, int sample_rate) {
    const std::string default_input = default_device(true, ports);
    const std::string default_output = default_device(false, ports);
    std::vector<DeviceInfo> devices;
    for (const JackPort& port : ports) {
        const std::string name = client_of(port);
        if (std::ranges::count(devices, name, &DeviceInfo::name) > 0) continue;
        devices.push_back({.name = name,
                           .inputs = ports_of(name, true, ports).size(),
                           .outputs = ports_of(name, false, ports).size(),
                           .is_default_input = name == default_input,
                           .is_default_output = name == default_output,
                           .sample_rate = sample_rate});
    }
    return devices;
}

JackRoute plan_jack_route(const Api& api, std::vector<JackPort> ports, const DeviceRequest& request,
                          const JackRoute& last) {
    // PipeWire may list two cards of one model as one device, so its name is not enough.
    const auto twins = std::erase_if(ports, [&](const JackPort& port) {
        const JackRouteEnd& had = port.is_source ? last.input : last.output;
        return request.exact_names && client_of(port) == had.device &&
               std::ranges::count(had.ports, port.twin_number, &JackPort::twin_number) == 0;
    });
    if (twins > 0 && ports_of(last.output.device, false, ports).empty()) {
        throw DeviceError(DeviceError::Kind::no_such_name,
                          "another card like '" + last.output.device +
                              "' is there; to play on it, restart ffdnd");
    }
    if (!request.audio.connect) {
        if (request.audio.api == "auto") {
            // `auto` passes over a server that lacks the devices, whatever their channels.
            DeviceRequest any_channels = request;
            any_channels.outputs = 0;
            any_channels.one_input_will_do = true;
            choose_devices(api, jack_devices(ports, 0), any_channels);
        }
        return {.input = {request.inputs}, .output = {request.outputs}};
    }
    JackRoute route = connected_route(api, ports, request);
    if (!is_default_name(request.audio.output) || !plays_into_its_input(route)) return route;

    // The input is the monitor of the default output, so take the next output instead.
    std::erase_if(ports, [&](const JackPort& port) {
        return !port.is_source && client_of(port) == route.output.device;
    });
    if (default_device(false, ports).empty()) {
        throw DeviceError(
            DeviceError::Kind::unusable,
            "the input '" + route.input.device +
                "' is the monitor of the only output, so the reverb would feed itself");
    }
    return connected_route(api, ports, request);
}

std::string unused_client_name(const std::string& name, std::span<const JackPort> ports) {
    std::string candidate = name;
    for (int number = 1; std::ranges::count(ports, candidate, client_of) > 0; ++number) {
        candidate = name + (number < 10 ? "-0" : "-") + std::to_string(number);
    }
    return candidate;
}

}  // namespace ffdn
