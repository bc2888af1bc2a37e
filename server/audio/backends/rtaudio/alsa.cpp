// ALSA through RtAudio. Names mean what they do to the native driver, since RtAudio's own list
// differs between its versions, and can lead to the wrong card.
#include "server/audio/backends/drivers.hpp"
#include "server/audio/backends/rtaudio/alsa_guards.hpp"
#include "server/audio/backends/rtaudio/stream.hpp"

namespace ffdn {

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
