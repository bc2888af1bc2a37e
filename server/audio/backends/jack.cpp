// JACK and PipeWire, as a client that runs in the server's callback. Its parts are in jack/.
#include <algorithm>
#include <atomic>
#include <chrono>
#include <optional>
#include <thread>
#include <utility>

#include "server/audio/backends/backend_list.hpp"
#include "server/audio/backends/jack/graph.hpp"
#include "server/audio/backends/jack/session.hpp"
#include "server/common/log.hpp"

namespace ffdn {
namespace {

/// Held while a client is open, since MIDI may have a thread of its own that opens one too.
std::mutex jack_client_turn;

class JackStream final : public Stream {
public:
    JackStream(const JackSetup& setup, std::unique_lock<std::mutex> turn)
        : turn_(std::move(turn)),
          jack_(setup.jack),
          callback_(std::make_shared<AudioCallback>(setup.route.input.channels,
                                                    setup.route.output.channels)),
          input_buffers_(setup.route.input.channels),
          output_buffers_(setup.route.output.channels),
          client_(open_jack_client(jack_, setup.client_name)) {
        const auto fail = [&](const std::string& what) {
            return DeviceError(DeviceError::Kind::unusable, std::string(setup.api.title) +
                                                                " can't " + what + " the client '" +
                                                                setup.client_name + "'");
        };
        if (!client_) throw fail("open");
        session_ = std::make_unique<JackSession>(setup, client_.get(), callback_);
        block_ = jack_.get_buffer_size(client_.get());
        jack_.set_xrun_callback(client_.get(), note_xrun, this);
        jack_.set_freewheel_callback(client_.get(), note_freewheeling, this);
        jack_.set_process_callback(client_.get(), process, this);
        if (jack_.activate(client_.get()) != 0) throw fail("start");
    }

    /// After its server has died, PipeWire 1.4 frees the buffers of any remaining port twice.
    ~JackStream() override {
        if (!jack_.is_pipewire) return;
        jack_.deactivate(client_.get());
        session_->midi().close();
        for (const auto* const ports : {&session_->inputs(), &session_->outputs()}) {
            for (jack_port_t* const port : *ports) jack_.port_unregister(client_.get(), port);
        }
    }
    JackStream(const JackStream&) = delete;
    JackStream& operator=(const JackStream&) = delete;

    [[nodiscard]] StreamInfo info() const override { return session_->info(block_); }
    std::optional<StreamEnd> poll() override { return session_->poll(); }

private:
    static int note_xrun(void* context) {
        static_cast<JackStream*>(context)->server_had_xrun_ = true;
        return 0;
    }

    static void note_freewheeling(int is_on, void* context) {
        static_cast<JackStream*>(context)->callback_->set_freewheeling(is_on != 0);
    }

    /// PipeWire reports its card's xruns, but not the periods that it went on without us. Its clock
    /// shows those, except when the period changes.
    bool has_missed_a_period(jack_nframes_t frames) noexcept {
        if (!jack_.is_pipewire) return false;
        const jack_nframes_t now = jack_.last_frame_time(client_.get());
        const jack_nframes_t before = std::exchange(last_frame_time_, now);
        return frames == block_ && now - before > frames;
    }

    /// The engine takes any number of frames, so a new period needs nothing of us.
    static int process(jack_nframes_t frames, void* context) noexcept FFDN_NONBLOCKING {
        JackStream& stream = *static_cast<JackStream*>(context);
        JackSession& session = *stream.session_;
        const bool was_late = stream.has_missed_a_period(frames);
        if (stream.server_had_xrun_.exchange(false) || was_late) stream.callback_->count_xrun();
        const auto buffer_of = [&](jack_port_t* port) {
            return static_cast<float*>(stream.jack_.port_get_buffer(port, frames));
        };
        std::ranges::transform(session.inputs(), stream.input_buffers_.begin(), buffer_of);
        std::ranges::transform(session.outputs(), stream.output_buffers_.begin(), buffer_of);
        stream.block_ = frames;
        session.midi().process(frames);
        stream.callback_->render(stream.input_buffers_.data(), stream.output_buffers_.data(),
                                 frames);
        return 0;
    }

    std::unique_lock<std::mutex> turn_;
    const JackLibrary& jack_;
    std::shared_ptr<AudioCallback> callback_;
    std::vector<float*> input_buffers_;
    std::vector<float*> output_buffers_;
    std::atomic<jack_nframes_t> block_ = 0;
    jack_nframes_t last_frame_time_ = 0;
    std::atomic<bool> server_had_xrun_ = false;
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
        const JackSurvey survey = probe_.survey(library_());
        return jack_devices(survey.ports, survey.sample_rate);
    }

    std::unique_ptr<Stream> open(const DeviceRequest& request) override {
        std::unique_lock turn(jack_client_turn);
        const JackLibrary* const jack = library_();
        JackSurvey survey =
            request.audio.api == "auto" ? survey_once_it_has_cards(jack) : probe_.survey(jack);
        if (jack == nullptr || survey.sample_rate == 0) {
            throw DeviceError(DeviceError::Kind::no_device,
                              std::string(api_.title) + " has no device");
        }
        port_names_.apply(survey.ports);
        route_ = plan_jack_route(api_, survey.ports, request, route_);
        std::string name = request.audio.name;
        if (jack->is_pipewire) name = unused_client_name(name, survey.ports);
        probe_.close();
        const JackSetup setup{*jack, patchbay_, port_names_, api_, request, route_, name};
        auto stream = std::make_unique<JackStream>(setup, std::move(turn));
        if (request.audio.driver == rtaudio_driver && !std::exchange(has_declined_rtaudio_, true)) {
            log::info(
                "RtAudio can't follow a change of JACK's period or the end of its server, so the "
                "native driver plays");
        }
        return stream;
    }

    void stop_looking() override { probe_.close(); }

private:
    /// At a login PipeWire answers before it has found the cards. `auto` would pass it over for
    /// good, and take a card from under it through ALSA. But it may have no cards at all, beside
    /// PulseAudio.
    JackSurvey survey_once_it_has_cards(const JackLibrary* jack) {
        constexpr int most_waits = 8;
        for (;; ++waits_) {
            JackSurvey survey = probe_.survey(jack);
            const auto devices = jack_devices(survey.ports, 0);
            if (jack == nullptr || !jack->is_pipewire || survey.sample_rate == 0 ||
                waits_ == most_waits ||
                std::ranges::any_of(devices, &DeviceInfo::is_default_output))
                return survey;
            std::this_thread::sleep_for(std::chrono::milliseconds(250));
        }
    }

    Api api_;
    Loader library_;
    JackProbe probe_;
    StablePortNames port_names_;
    JackPatchbay patchbay_;
    JackRoute route_;
    bool has_declined_rtaudio_ = false;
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
