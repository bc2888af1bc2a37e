#include "server/audio/backends/pulse/route.hpp"

#include <algorithm>
#include <string>

namespace ffdn {
namespace {

using PulseDevices = std::vector<PulseDevice>;

/// PulseAudio gets 40 ms to play from. Left to itself it takes nearly 200.
unsigned pulse_buffer_blocks(const AudioConfiguration& audio) {
    return std::max(4U, static_cast<unsigned>(0.04 * audio.sample_rate / audio.block));
}

/// Two cards of one model have one description, so they go by the server's names.
const std::string& listed_name(const PulseDevice& device, const PulseDevices& all) {
    const bool is_unique =
        std::ranges::count(all, device.description, &PulseDevice::description) == 1;
    return is_unique ? device.description : device.name;
}

const PulseDevice& listed_as(const std::string& name, const PulseDevices& all) {
    return *std::ranges::find_if(
        all, [&](const PulseDevice& device) { return listed_name(device, all) == name; });
}

DeviceInfo& entry_for(const PulseDevice& device, const PulseDevices& all,
                      std::vector<DeviceInfo>& list) {
    const std::string& name = listed_name(device, all);
    const auto found = std::ranges::find(list, name, &DeviceInfo::name);
    DeviceInfo& entry = found != list.end() ? *found : list.emplace_back(DeviceInfo{.name = name});
    const bool goes_by_description = name == device.description;
    entry.aliases.push_back(goes_by_description ? device.name : device.description);
    if (!device.title.empty() && device.title != device.description)
        entry.aliases.push_back(device.title);
    if (!goes_by_description) entry.description = device.description;
    entry.sample_rate = device.sample_rate;
    return entry;
}

}  // namespace

std::vector<DeviceInfo> pulse_devices(const PulseState& server) {
    // While the server has no sink it makes up a silent one, which goes as soon as a card appears.
    const std::string dummy = "auto_null";
    std::vector<DeviceInfo> list;
    for (const PulseDevice& sink : server.sinks) {
        DeviceInfo& entry = entry_for(sink, server.sinks, list);
        entry.outputs = sink.channel_map.channels;
        entry.is_default_output = sink.is_default && sink.name != dummy;
    }
    for (const PulseDevice& source : server.sources) {
        DeviceInfo& entry = entry_for(source, server.sources, list);
        entry.inputs = source.channel_map.channels;
        entry.is_default_input = source.is_default && source.monitor_of != dummy;
    }
    return list;
}

PulseRoute plan_pulse_route(const PulseState& server, const DeviceRequest& request) {
    std::vector<DeviceInfo> devices = pulse_devices(server);
    DeviceRequest output_only = request;
    output_only.inputs = 0;
    const std::string output = choose_devices(pulse_api, devices, output_only).output.name;
    const PulseDevice& sink = listed_as(output, server.sinks);

    // With no microphone, the server's default source is the monitor of its default sink.
    const auto is_own_monitor = [&](const DeviceInfo& input) {
        return listed_as(input.name, server.sources).monitor_of == sink.name;
    };
    for (DeviceInfo& device : devices) {
        if (device.is_default_input && is_own_monitor(device)) device.is_default_input = false;
    }
    PulseRoute route{.sink = sink,
                     .choice = choose_devices(pulse_api, devices, request),
                     .buffer_blocks = pulse_buffer_blocks(request.audio)};
    if (!route.choice.input) return route;

    if (is_own_monitor(*route.choice.input) && is_default_name(request.audio.output)) {
        throw DeviceError(DeviceError::Kind::unusable,
                          "the input '" + route.choice.input->name +
                              "' is the monitor of the default output, so the reverb would feed "
                              "itself; name another output");
    }
    route.source = listed_as(route.choice.input->name, server.sources);
    return route;
}

}  // namespace ffdn
