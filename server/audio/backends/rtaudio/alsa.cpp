// ALSA through RtAudio. Names mean what they do to the native back end, since RtAudio's own list
// differs between its versions, and can lead to the wrong card.
#include <algorithm>

#include <RtAudio.h>

#include "server/audio/backends/alsa/route.hpp"
#include "server/audio/backends/rtaudio.hpp"
#include "server/audio/backends/rtaudio/alsa_guards.hpp"
#include "server/audio/backends/rtaudio/stream.hpp"

namespace ffdn {
namespace {

constexpr unsigned rtaudio_alsa_buffers = 4;

class RtAudioAlsaStream final : public Stream {
public:
    RtAudioAlsaStream(const AlsaSurvey& alsa, const AlsaRoute& route) : stream_(alsa_api) {
        stream_.open({.input_id = route.input ? id_of(alsa, *route.input) : 0,
                      .output_id = id_of(alsa, route.output),
                      .inputs = route.inputs,
                      .outputs = route.outputs,
                      .input_name = route.input ? route.input->name : "",
                      .output_name = route.output.name,
                      .sample_rate = route.sample_rate,
                      .block = route.block,
                      .buffers = rtaudio_alsa_buffers});
        stream_.start();
    }

    [[nodiscard]] StreamInfo info() const override {
        StreamInfo info = stream_.info();
        // The output holds at least the block just written, whatever RtAudio last heard of it. And
        // RtAudio keeps each block of input until the next callback.
        const double block_ms = 1000 * static_cast<double>(info.block) / info.sample_rate;
        info.latency_ms = std::max(info.latency_ms, block_ms) + (info.input.empty() ? 0 : block_ms);
        return info;
    }

    std::optional<StreamEnd> poll() override { return stream_.poll(); }

private:
    unsigned id_of(const AlsaSurvey& alsa, const FoundPcm& pcm) {
        check_rtaudio_format(pcm);
#ifdef RTAUDIO_VERSION_MAJOR
        return rtaudio_6_alsa_id(pcm, alsa.pcms, stream_.devices());
#else
        return rtaudio_5_alsa_id(pcm, alsa.pcms, has_default_alsa_control());
#endif
    }

    RtAudioStream stream_;
};

class RtAudioAlsaBackend final : public Backend {
public:
    [[nodiscard]] Api api() const override { return alsa_api; }

    std::vector<DeviceInfo> devices() override { return alsa_devices(survey_alsa()); }

    std::unique_ptr<Stream> open(const DeviceRequest& request) override {
        const AlsaSurvey alsa = survey_alsa();
        return std::make_unique<RtAudioAlsaStream>(alsa, router_.route(alsa, request));
    }

private:
    AlsaRouter router_;
};

}  // namespace

std::unique_ptr<Backend> make_rtaudio_alsa_backend() {
    return std::make_unique<RtAudioAlsaBackend>();
}

}  // namespace ffdn
