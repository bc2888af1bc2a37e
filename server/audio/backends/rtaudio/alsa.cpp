// ALSA through RtAudio.
#include <algorithm>

#include "server/audio/backends/rtaudio.hpp"
#include "server/audio/backends/rtaudio/stream.hpp"

namespace ffdn {
namespace {

class RtAudioAlsaBackend final : public Backend {
public:
    [[nodiscard]] Api api() const override { return alsa_api; }

    std::vector<DeviceInfo> devices() override { return infos_of(RtAudioStream(api()).devices()); }

    std::unique_ptr<Stream> open(const DeviceRequest& request) override {
        auto stream = std::make_unique<RtAudioStream>(api());
        const std::vector<RtAudioDevice> devices = stream->devices();
        const DeviceChoice choice = choose_devices(api(), infos_of(devices), request);
        const auto id_of = [&](const DeviceInfo& chosen) {
            return std::ranges::find(devices, chosen.name,
                                     [](const RtAudioDevice& device) { return device.info.name; })
                ->id;
        };
        stream->open({.input_id = choice.input ? id_of(*choice.input) : 0,
                      .output_id = id_of(choice.output),
                      .inputs = choice.inputs,
                      .outputs = request.outputs,
                      .input_name = choice.input ? choice.input->name : "",
                      .output_name = choice.output.name,
                      .client_name = request.audio.name,
                      .sample_rate = request.audio.sample_rate,
                      .block = static_cast<std::size_t>(request.audio.block),
                      .buffers = 0});
        stream->start();
        return stream;
    }

private:
    static std::vector<DeviceInfo> infos_of(const std::vector<RtAudioDevice>& devices) {
        std::vector<DeviceInfo> infos(devices.size());
        std::ranges::transform(devices, infos.begin(), &RtAudioDevice::info);
        return infos;
    }
};

}  // namespace

std::unique_ptr<Backend> make_rtaudio_alsa_backend() {
    return std::make_unique<RtAudioAlsaBackend>();
}

}  // namespace ffdn
