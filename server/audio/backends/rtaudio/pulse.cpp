// PulseAudio through RtAudio, which knows a device only by its description, and always asks for
// the standard channel map.
#include <algorithm>

#include "server/audio/backends/drivers.hpp"
#include "server/audio/backends/rtaudio/stream.hpp"

namespace ffdn {
namespace {

void check_rtaudio_reaches(const PulseDevice& device, const std::vector<PulseDevice>& all) {
    if (std::ranges::count(all, device.description, &PulseDevice::description) > 1) {
        throw beyond_rtaudio(pulse_api, device.name, "another device has the same description");
    }
    pa_channel_map standard{};
    if (!pa_channel_map_init_auto(&standard, device.channel_map.channels, PA_CHANNEL_MAP_DEFAULT) ||
        !pa_channel_map_equal(&standard, &device.channel_map)) {
        throw beyond_rtaudio(pulse_api, device.description,
                             "it can't ask for the device's channel map");
    }
}

unsigned rtaudio_id(const PulseDevice& device, const std::vector<RtAudioDevice>& known) {
    for (const RtAudioDevice& other : known) {
        if (other.name == device.description) return other.id;
    }
    throw beyond_rtaudio(pulse_api, device.description, "it doesn't list it");
}

}  // namespace

std::unique_ptr<Stream> start_rtaudio_pulse_stream(const PulseState& server,
                                                   const PulseRoute& route,
                                                   const DeviceRequest& request) {
    for (const auto* const all : {&server.sinks, &server.sources}) {
        const auto bare = std::ranges::find(*all, "", &PulseDevice::description);
        if (bare == all->end()) continue;
        throw beyond_rtaudio(pulse_api, route.choice.output.name,
                             "it would crash, since '" + bare->name + "' has no description");
    }
    check_rtaudio_reaches(route.sink, server.sinks);
    if (route.source) check_rtaudio_reaches(*route.source, server.sources);

    auto stream = std::make_unique<RtAudioStream>(pulse_api);
    const std::vector<RtAudioDevice> known = stream->devices();
    const DeviceChoice& choice = route.choice;
    stream->start({.input_id = route.source ? rtaudio_id(*route.source, known) : 0,
                   .output_id = rtaudio_id(route.sink, known),
                   .inputs = choice.inputs,
                   .outputs = request.outputs,
                   .opened_inputs = choice.input ? choice.input->inputs : 0,
                   .opened_outputs = choice.output.outputs,
                   .input_name = choice.input ? choice.input->name : "",
                   .output_name = choice.output.name,
                   .client_name = request.audio.name,
                   .sample_rate = request.audio.sample_rate,
                   .block = static_cast<std::size_t>(request.audio.block),
                   .buffers = route.buffer_blocks});
    return stream;
}

}  // namespace ffdn
