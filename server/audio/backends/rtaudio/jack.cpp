// JACK through RtAudio, which adds a period of latency and is opened again for each new period.
#include <utility>

#include "server/audio/backends/jack/graph.hpp"
#include "server/audio/backends/jack/session.hpp"
#include "server/audio/backends/rtaudio.hpp"
#include "server/audio/backends/rtaudio/jack_hooks.hpp"
#include "server/audio/backends/rtaudio/stream.hpp"

namespace ffdn {
namespace {

class RtAudioJackStream final : public Stream {
public:
    /// `next_period` carries a new period from one stream to the next.
    RtAudioJackStream(const JackSetup& setup, jack_nframes_t& next_period)
        : next_period_(next_period),
          hooks_(setup.jack, std::exchange(next_period, 0)),
          stream_(jack_api) {
        // RtAudio insists on a device, but as it connects nothing, any will do.
        const std::vector<RtAudioDevice> devices = stream_.devices();
        if (devices.empty()) throw DeviceError(DeviceError::Kind::no_device, "JACK has no device");
        stream_.open({.input_id = devices.front().id,
                      .output_id = devices.front().id,
                      .inputs = setup.route.input.channels,
                      .outputs = setup.route.output.channels,
                      .output_name = setup.route.output.device,
                      .client_name = setup.client_name,
                      .sample_rate = devices.front().info.sample_rate,
                      .block = static_cast<std::size_t>(setup.request.audio.block)});
        if (hooks_.client() == nullptr) {
            throw DeviceError(DeviceError::Kind::driver_failed,
                              "this RtAudio hides its JACK client");
        }
        // This also replaces RtAudio's answer to a dead server, which is to close the stream on a
        // thread of its own, perhaps while we do.
        const StreamInfo opened = stream_.info();
        block_ = static_cast<jack_nframes_t>(opened.block);
        session_ = std::make_unique<JackSession>(setup, hooks_.client(), opened.callback, block_);
        hooks_.set_outputs(session_->outputs());
        hooks_.set_midi(session_->midi());
        stream_.start();
    }

    [[nodiscard]] StreamInfo info() const override {
        StreamInfo info = session_->info(block_);
        info.driver = rtaudio_driver;
        return info;
    }

    std::optional<StreamEnd> poll() override {
        std::optional<StreamEnd> end = session_->poll();
        if (end) return end;
        next_period_ = hooks_.other_period();
        return next_period_ != 0 ? StreamEnd{"its period changed", false} : stream_.poll();
    }

    [[nodiscard]] bool outlasts_a_stall() const override { return true; }

private:
    jack_nframes_t& next_period_;
    jack_nframes_t block_ = 0;
    RtAudioJackHooks hooks_;
    std::unique_ptr<JackSession> session_;
    /// Last, so that it is closed first, and nothing calls back into the rest.
    RtAudioStream stream_;
};

class RtAudioJackBackend final : public Backend {
public:
    [[nodiscard]] Api api() const override { return jack_api; }

    std::vector<DeviceInfo> devices() override {
        const JackSurvey survey = survey_jack_server(system_jack_library());
        return jack_devices(survey.ports, survey.sample_rate);
    }

    std::unique_ptr<Stream> open(const DeviceRequest& request) override {
        return std::make_unique<RtAudioJackStream>(
            plan_jack_setup(system_jack_library(), patchbay_, jack_api, request), next_period_);
    }

private:
    JackPatchbay patchbay_;
    jack_nframes_t next_period_ = 0;
};

}  // namespace

std::unique_ptr<Backend> make_rtaudio_jack_backend() {
    return std::make_unique<RtAudioJackBackend>();
}

}  // namespace ffdn
