// PulseAudio, or PipeWire's stand-in for it, through RtAudio.
#include <algorithm>
#include <utility>

#include "server/audio/backends/rtaudio.hpp"
#include "server/audio/backends/rtaudio/pulse_hook.hpp"
#include "server/audio/backends/rtaudio/pulse_route.hpp"
#include "server/audio/backends/rtaudio/stream.hpp"
#include "server/common/log.hpp"

namespace ffdn {
namespace {

/// PulseAudio gets this much to play from. Left to itself it takes nearly 200 ms.
constexpr double pulse_buffer_seconds = 0.04;

unsigned pulse_buffers(const AudioConfiguration& audio) {
    return std::max(4U,
                    static_cast<unsigned>(pulse_buffer_seconds * audio.sample_rate / audio.block));
}

unsigned rtaudio_id(const PulseDevice& device, const std::vector<RtAudioDevice>& known) {
    for (const RtAudioDevice& other : known) {
        if (other.info.name == device.description) return other.id;
    }
    throw DeviceError(DeviceError::Kind::no_device, "PulseAudio has lost '" + device.name + "'");
}

class RtAudioPulseStream final : public Stream {
public:
    /// RtAudio crashes on a server with no sink, so it is asked nothing until a route is found.
    explicit RtAudioPulseStream(const DeviceRequest& request)
        : route_(plan_pulse_route(server_.state(), request)),
          awaits_input_(request.wants_input_device() && !route_.source),
          buffers_(pulse_buffers(request.audio)),
          stream_(pulse_api) {
        const std::vector<RtAudioDevice> known = stream_.devices();
        const DeviceChoice& choice = route_.choice;
        const RtAudioPulseHook hook(route_.sink, route_.source ? &*route_.source : nullptr);
        stream_.open({.input_id = route_.source ? rtaudio_id(*route_.source, known) : 0,
                      .output_id = rtaudio_id(route_.sink, known),
                      .inputs = choice.inputs,
                      .outputs = request.outputs,
                      .spare_inputs = choice.input ? choice.input->inputs - choice.inputs : 0,
                      .spare_outputs = choice.output.outputs - request.outputs,
                      .input_name = choice.input ? choice.input->name : "",
                      .output_name = choice.output.name,
                      .client_name = request.audio.name,
                      .sample_rate = request.audio.sample_rate,
                      .block = static_cast<std::size_t>(request.audio.block),
                      .buffers = buffers_});
        stream_.start();
    }

    [[nodiscard]] StreamInfo info() const override {
        StreamInfo info = stream_.info();
        // RtAudio counts neither the playback buffer nor the block that is being recorded.
        info.latency_ms +=
            1000.0 * (buffers_ + 1) * static_cast<double>(info.block) / info.sample_rate;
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
        return stream_.poll();
    }

    /// What a user would want to know of the way that it was opened.
    [[nodiscard]] std::vector<std::string> remarks(const DeviceRequest& request) const {
        std::vector<std::string> remarks;
        const auto remark_on = [&](const DeviceInfo& device, std::size_t has, std::size_t used,
                                   const std::string& side) {
            if (used == has) return;
            remarks.push_back("PulseAudio would remix " + std::to_string(used) + " of the " +
                              std::to_string(has) + " " + side + " of '" + device.name +
                              "', so ffdnd opens them all and uses those that `" + side +
                              "` names, in the order of the device's channel map");
        };
        const DeviceChoice& choice = route_.choice;
        if (choice.input) remark_on(*choice.input, choice.input->inputs, choice.inputs, "inputs");
        remark_on(choice.output, choice.output.outputs, request.outputs, "outputs");
        if (server_.state().is_pipewire && request.audio.api == "auto") {
            remarks.emplace_back(
                "this PulseAudio server is PipeWire; with the package pipewire-jack and `api: "
                "jack` the latency is lower");
        }
        return remarks;
    }

private:
    PulseServer server_;
    PulseRoute route_;
    bool awaits_input_;
    unsigned buffers_;
    RtAudioStream stream_;
};

class RtAudioPulseBackend final : public Backend {
public:
    [[nodiscard]] Api api() const override { return pulse_api; }

    std::vector<DeviceInfo> devices() override { return pulse_devices(PulseServer().state()); }

    std::unique_ptr<Stream> open(const DeviceRequest& request) override {
        auto stream = std::make_unique<RtAudioPulseStream>(request);
        // A device that keeps failing is opened again and again.
        if (std::vector<std::string> remarks = stream->remarks(request); remarks != remarks_told_) {
            for (const std::string& remark : remarks) log::info(remark);
            remarks_told_ = std::move(remarks);
        }
        return stream;
    }

private:
    std::vector<std::string> remarks_told_;
};

}  // namespace

std::unique_ptr<Backend> make_rtaudio_pulse_backend() {
    return std::make_unique<RtAudioPulseBackend>();
}

}  // namespace ffdn
