#include "server/audio/backends/rtaudio/alsa.hpp"

#include <algorithm>
#include <array>
#include <string_view>
#include <vector>

#include "server/audio/backends/drivers.hpp"

namespace ffdn {
namespace {

/// It takes the first that the device has.
constexpr auto rtaudio_formats =
    std::to_array<std::string_view>({"FLOAT_LE", "FLOAT64_LE", "S32_LE", "S24_LE", "S16_LE", "S8"});

/// Its place among the cards' PCMs.
std::size_t place_among(std::span<const CardPcm> cards, const FoundPcm& pcm) {
    const auto card = std::ranges::find_if(cards, [&](const CardPcm& other) {
        return other.card_id == pcm.probe.card_id && other.device == pcm.probe.device;
    });
    if (!pcm.probe.is_hardware || card == cards.end()) {
        throw beyond_rtaudio(alsa_api, pcm.name,
                             "it opens only hw: devices, and 'default' if that has a mixer");
    }
    return card - cards.begin();
}

std::vector<unsigned> ids_named(std::span<const RtAudioDevice> listed, const std::string& name) {
    std::vector<unsigned> ids;
    for (const RtAudioDevice& device : listed) {
        if (device.name == name) ids.push_back(device.id);
    }
    return ids;
}

}  // namespace

void check_rtaudio_format(const FoundPcm& pcm) {
    const std::vector<std::string>& offered = pcm.probe.formats;
    const auto taken = std::ranges::find_first_of(rtaudio_formats, offered);
    if (taken == rtaudio_formats.end()) {
        throw beyond_rtaudio(
            alsa_api, pcm.name,
            "it doesn't know the sample format " + (offered.empty() ? "" : offered.front()));
    }
    if (*taken == "S24_LE")
        throw beyond_rtaudio(alsa_api, pcm.name, "it garbles the sample format S24_LE");
}

unsigned rtaudio_5_alsa_id(const FoundPcm& pcm, std::span<const CardPcm> cards,
                           bool has_default_control) {
    if (pcm.pcm == "default" && has_default_control) return 0;
    const std::size_t id = 1 + place_among(cards, pcm);
    // It refuses a number beyond its list, which is then one short.
    if (id == cards.size() && !has_default_control) {
        throw beyond_rtaudio(alsa_api, pcm.name,
                             "it can't reach the last device while ALSA has no default card");
    }
    return static_cast<unsigned>(id);
}

unsigned rtaudio_6_alsa_id(const FoundPcm& pcm, std::span<const CardPcm> cards,
                           std::span<const RtAudioDevice> listed) {
    if (pcm.pcm == "default" || pcm.pcm == "pulse") {
        const std::vector<unsigned> ids = ids_named(
            listed, pcm.pcm == "pulse" ? "PulseAudio Sound Server" : "Default ALSA Device");
        if (!ids.empty()) return ids.front();
    }
    const std::size_t place = place_among(cards, pcm);
    const std::string name = cards[place].rtaudio_6_name();
    const auto count_in = [&](std::span<const CardPcm> some) {
        return static_cast<std::size_t>(std::ranges::count(some, name, &CardPcm::rtaudio_6_name));
    };
    const std::vector<unsigned> ids = ids_named(listed, name);
    if (ids.size() != count_in(cards)) {
        throw beyond_rtaudio(alsa_api, pcm.name,
                             "it doesn't list it, or can't tell it from a busy card like it");
    }
    return ids[count_in(cards.first(place))];
}

std::unique_ptr<Stream> start_rtaudio_alsa_stream(const AlsaSurvey& alsa, const AlsaRoute& route) {
    constexpr unsigned buffer_blocks = 4;
    // With no input to set the pace, RtAudio keeps the whole buffer filled.
    if (!route.input && route.output.probe.fixed_buffer > buffer_blocks * route.block) {
        throw beyond_rtaudio(alsa_api, route.output.name, "it would fill all of its long buffer");
    }
    // With one, it starts the output on a single block, also after each xrun. PulseAudio takes two.
    if (route.input && route.output.probe.leads_to_pulseaudio) {
        throw beyond_rtaudio(alsa_api, route.output.name,
                             "behind PulseAudio it keeps running empty");
    }
    auto stream = std::make_unique<RtAudioStream>(alsa_api);
    const auto id_of = [&](const FoundPcm& pcm) {
        check_rtaudio_format(pcm);
#ifdef RTAUDIO_VERSION_MAJOR
        return rtaudio_6_alsa_id(pcm, alsa.pcms, stream->devices());
#else
        return rtaudio_5_alsa_id(pcm, alsa.pcms, has_default_alsa_control());
#endif
    };
    stream->start({.input_id = route.input ? id_of(*route.input) : 0,
                   .output_id = id_of(route.output),
                   .inputs = route.inputs,
                   .outputs = route.outputs,
                   .opened_inputs = route.input ? route.input->channels_to_open(route.inputs) : 0,
                   .opened_outputs = route.output.channels_to_open(route.outputs),
                   .input_name = route.input ? route.input->name : "",
                   .output_name = route.output.name,
                   .sample_rate = route.sample_rate,
                   .block = route.block,
                   .buffers = buffer_blocks});
    return stream;
}

}  // namespace ffdn
