#include "server/audio/backends/jack.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <optional>
#include <thread>
#include <utility>

#include "server/audio/backends/jack/graph.hpp"
#include "server/audio/backends/jack/session.hpp"

namespace ffdn {
namespace {

class JackStream final : public Stream {
public:
    explicit JackStream(const JackSetup& setup)
        : jack_(setup.jack),
          callback_(std::make_shared<AudioCallback>(setup.route.input.channels,
                                                    setup.route.output.channels)),
          input_buffers_(setup.route.input.channels),
          output_buffers_(setup.route.output.channels),
          client_(open_jack_client(jack_, setup.client_name)) {
        const auto fail = [&](const std::string& what) {
            return DeviceError(DeviceError::Kind::driver_failed,
                               std::string(setup.api.title) + " can't " + what + " the client '" +
                                   setup.client_name + "'");
        };
        if (!client_) throw fail("open");
        outputs_ = register_ports(false, output_buffers_.size());
        inputs_ = register_ports(true, input_buffers_.size());
        session_ = std::make_unique<JackSession>(setup, client_.get(), callback_, 0);
        block_ = jack_.get_buffer_size(client_.get());
        jack_.set_process_callback(client_.get(), process, this);
        if (jack_.activate(client_.get()) != 0) throw fail("start");
    }

    /// After its server has died, PipeWire 1.4 frees the buffers of any remaining port twice.
    ~JackStream() override {
        if (!jack_.is_pipewire) return;
        jack_.deactivate(client_.get());
        session_->midi().close();
        for (jack_port_t* const port : inputs_) jack_.port_unregister(client_.get(), port);
        for (jack_port_t* const port : outputs_) jack_.port_unregister(client_.get(), port);
    }
    JackStream(const JackStream&) = delete;
    JackStream& operator=(const JackStream&) = delete;

    [[nodiscard]] StreamInfo info() const override {
        StreamInfo info = session_->info(block_);
        info.driver = native_driver;
        return info;
    }

    std::optional<StreamEnd> poll() override { return session_->poll(); }
    [[nodiscard]] bool outlasts_a_stall() const override { return true; }

private:
    /// The session reports any that the server refuses.
    std::vector<jack_port_t*> register_ports(bool is_input, std::size_t channels) {
        std::vector<jack_port_t*> ports(channels);
        for (std::size_t channel = 0; channel < channels; ++channel) {
            ports[channel] = jack_.port_register(
                client_.get(), own_port_name(is_input, channel).c_str(), JACK_DEFAULT_AUDIO_TYPE,
                is_input ? JackPortIsInput : JackPortIsOutput, 0);
        }
        return ports;
    }

    /// The engine takes any number of frames, so a new period needs nothing of us.
    static int process(jack_nframes_t frames, void* context) noexcept FFDN_NONBLOCKING {
        JackStream& stream = *static_cast<JackStream*>(context);
        const auto buffer_of = [&](jack_port_t* port) {
            return static_cast<float*>(stream.jack_.port_get_buffer(port, frames));
        };
        std::ranges::transform(stream.inputs_, stream.input_buffers_.begin(), buffer_of);
        std::ranges::transform(stream.outputs_, stream.output_buffers_.begin(), buffer_of);
        stream.block_ = frames;
        stream.session_->midi().process(frames);
        stream.callback_->render(stream.input_buffers_.data(), stream.output_buffers_.data(),
                                 frames);
        return 0;
    }

    const JackLibrary& jack_;
    std::shared_ptr<AudioCallback> callback_;
    std::vector<jack_port_t*> inputs_;
    std::vector<jack_port_t*> outputs_;
    std::vector<float*> input_buffers_;
    std::vector<float*> output_buffers_;
    std::atomic<jack_nframes_t> block_ = 0;
    std::unique_ptr<JackSession> session_;
    /// Last, so that it is closed first, and nothing calls back into the rest.
    JackClient client_;
};

class JackBackend final : public Backend {
public:
    using Loader = const JackLibrary* (*)();

    JackBackend(const Api& api, Loader library) : api_(api), library_(library) {}

    [[nodiscard]] Api api() const override { return api_; }

    std::vector<DeviceInfo> devices() override {
        const JackSurvey survey = survey_jack_server(library_());
        return jack_devices(survey.ports, survey.sample_rate);
    }

    std::unique_ptr<Stream> open(const DeviceRequest& request) override {
        if (request.audio.api == "auto") wait_for_first_devices();
        return std::make_unique<JackStream>(plan_jack_setup(library_(), patchbay_, api_, request));
    }

private:
    /// At a login PipeWire answers before it has found the cards. `auto` would pass it over for
    /// good, and take a card from under it through ALSA. But it may have no cards at all, beside
    /// PulseAudio.
    void wait_for_first_devices() {
        constexpr int attempts = 8;
        constexpr std::chrono::milliseconds interval{250};
        const JackLibrary* const jack = library_();
        if (jack == nullptr || !jack->is_pipewire) return;
        for (; waits_ < attempts; ++waits_) {
            const JackSurvey survey = survey_jack_server(jack);
            if (survey.sample_rate == 0 ||
                std::ranges::any_of(survey.ports, [](const JackPort& port) {
                    return port.is_physical && !port.is_source;
                })) {
                return;
            }
            std::this_thread::sleep_for(interval);
        }
    }

    Api api_;
    Loader library_;
    JackPatchbay patchbay_;
    int waits_ = 0;
};

}  // namespace

std::unique_ptr<Backend> make_jack_backend() {
    return std::make_unique<JackBackend>(jack_api, system_jack_library);
}

std::unique_ptr<Backend> make_pipewire_backend() {
    return std::make_unique<JackBackend>(pipewire_api, pipewire_jack_library);
}

}  // namespace ffdn
