#include "server/audio/backends/alsa/route.hpp"

#include <cerrno>

namespace ffdn {
namespace {

/// Gives nothing only for the default input of a machine that has none.
std::optional<FoundPcm> pcm_for(const AlsaSurvey& alsa, const std::string& name,
                                PcmDirection direction, const std::optional<FoundPcm>& lost) {
    if (lost && lost->name == name) return find_pcm_again(alsa, *lost, direction);
    std::optional<FoundPcm> found = find_pcm(alsa, name, direction);
    if (found || (direction == PcmDirection::capture && is_default_name(name))) return found;
    throw no_such_pcm(alsa, name, direction);
}

/// Leaves the rule for channels, and its words, to what every API uses.
std::size_t inputs_to_open(const AlsaRoute& route, DeviceRequest request) {
    std::vector<DeviceInfo> devices{{.name = route.output.name,
                                     .outputs = route.output.probe.channels,
                                     .is_default_output = true}};
    if (route.input) {
        devices.push_back({.name = route.input->name,
                           .inputs = route.input->probe.channels,
                           .is_default_input = true});
    }
    request.audio.input = request.audio.output = "default";
    return choose_devices(alsa_api, devices, request).inputs;
}

DeviceInfo listed_pcm(const std::string& name, const PcmProbe& input, const PcmProbe& output) {
    return {.name = name,
            .inputs = input.channels,
            .outputs = output.channels,
            .sample_rate = output.error == 0 ? output.sample_rate : input.sample_rate,
            .input_is_busy = input.error == EBUSY,
            .output_is_busy = output.error == EBUSY};
}

}  // namespace

AlsaRoute AlsaRouter::route(const AlsaSurvey& alsa, const DeviceRequest& request) {
    if (!request.exact_names) input_ = output_ = std::nullopt;
    AlsaRoute route{.output = pcm_for(alsa, request.audio.output, PcmDirection::playback, output_)
                                  .value_or(FoundPcm{}),
                    .outputs = request.outputs,
                    .sample_rate = request.audio.sample_rate,
                    .block = static_cast<std::size_t>(request.audio.block)};
    if (request.wants_input_device()) {
        route.input = pcm_for(alsa, request.audio.input, PcmDirection::capture, input_);
    }
    route.inputs = inputs_to_open(route, request);
    input_ = route.input;
    output_ = route.output;
    return route;
}

std::vector<DeviceInfo> alsa_devices(const AlsaSurvey& alsa) {
    const auto listed = [&](const std::string& name) {
        return listed_pcm(name, alsa.probe(name, PcmDirection::capture),
                          alsa.probe(name, PcmDirection::playback));
    };
    std::vector<DeviceInfo> devices;
    DeviceInfo usual = listed("default");
    usual.is_default_input = usual.inputs > 0 || usual.input_is_busy;
    usual.is_default_output = usual.outputs > 0 || usual.output_is_busy;
    if (usual.is_default_input || usual.is_default_output) devices.push_back(usual);
    for (const CardPcm& pcm : alsa.pcms) {
        devices.push_back(listed(pcm.name()));
        devices.back().description = pcm.card_name + ", " + pcm.pcm_id;
    }
    for (const std::string& card : alsa.closed_cards) {
        devices.push_back({.name = card, .description = alsa_permission_denied});
    }
    return devices;
}

}  // namespace ffdn
