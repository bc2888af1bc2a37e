// PulseAudio, or PipeWire's stand-in for it. Its parts are in pulse/.
#include <utility>

#include "core/parameters/words.hpp"
#include "server/audio/backends/backend_list.hpp"
#include "server/audio/backends/drivers.hpp"
#include "server/common/log.hpp"

namespace ffdn {
namespace {

/// Either driver's stream, beside a connection that tells when its devices go.
class PulseStream final : public Stream {
public:
    PulseStream(const DeviceRequest& request, DriverChoice& drivers)
        : route_(plan_pulse_route(server_.state(), request)),
          awaits_input_(request.wants_input_device() && !route_.source),
          stream_(drivers.open(
              request.audio, [&] { return start_pulse_stream(route_, request); },
              [&] { return start_rtaudio_pulse_stream(server_.state(), route_, request); })) {}

    [[nodiscard]] StreamInfo info() const override {
        StreamInfo info = stream_->info();
        // The playback buffer, and the block that is being recorded.
        info.latency_ms = 1000.0 * (route_.buffer_blocks + 1) * static_cast<double>(info.block) /
                          info.sample_rate;
        return info;
    }

    /// When a device goes, the server moves its streams to another without a word.
    std::optional<StreamEnd> poll() override {
        server_.poll();
        const PulseState& state = server_.state();
        if (state.sinks_gone.contains(route_.sink.index)) return StreamEnd{"it went away"};
        if (route_.source && state.sources_gone.contains(route_.source->index)) {
            return StreamEnd{"its input '" + route_.source->description + "' went away"};
        }
        if (awaits_input_ && state.has_new_source) return StreamEnd{"it has an input now", false};
        return stream_->poll();
    }

    [[nodiscard]] bool is_on_pipewire() const { return server_.state().is_pipewire; }

private:
    PulseServer server_;
    PulseRoute route_;
    bool awaits_input_;
    std::unique_ptr<Stream> stream_;
};

class PulseBackend final : public Backend {
public:
    [[nodiscard]] Api api() const override { return pulse_api; }

    std::vector<DeviceInfo> devices() override { return pulse_devices(PulseServer().state()); }

    std::unique_ptr<Stream> open(const DeviceRequest& request) override {
        auto stream = std::make_unique<PulseStream>(request, drivers_);
        if (stream->is_on_pipewire() && request.audio.api == "auto" &&
            !std::exchange(has_told_of_pipewire_, true)) {
            log::info(
                "this PulseAudio server is PipeWire; with the package pipewire-jack and `api: "
                "jack` the latency is lower");
        }
        return stream;
    }

    /// PipeWire serves JACK's clients too, but only this way leads through RtAudio. And a name from
    /// PulseAudio's list may fit another device in JACK's, or the same one with other channels.
    [[nodiscard]] bool is_preferred_for(const AudioConfiguration& audio) const override {
        return audio.driver == rtaudio_driver || !is_default_name(audio.output) ||
               !(is_default_name(audio.input) || equal_ignoring_case(audio.input, "none"));
    }

private:
    DriverChoice drivers_{rtaudio_driver};
    bool has_told_of_pipewire_ = false;
};

}  // namespace

std::unique_ptr<Backend> make_pulse_backend() { return std::make_unique<PulseBackend>(); }

}  // namespace ffdn
