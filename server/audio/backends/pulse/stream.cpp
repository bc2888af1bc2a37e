// The audio thread of the native driver on PulseAudio. It opens each device by the server's own
// name for it and with the device's own channel map, so the server remixes nothing.
#include <atomic>
#include <thread>
#include <vector>

#include <pulse/error.h>
#include <pulse/simple.h>

#include "server/audio/backends/channel_buffers.hpp"
#include "server/audio/backends/drivers.hpp"
#include "server/audio/backends/priority.hpp"
#include "server/audio/callback/gap_detector.hpp"
#include "server/audio/callback/ticks.hpp"

namespace ffdn {
namespace {

/// One direction, with a block of all the device's channels, interleaved.
struct PulseDirection {
    PulseDirection(const PulseDevice& device, pa_stream_direction_t direction,
                   const AudioConfiguration& audio, unsigned buffer_blocks)
        : channels(device.channel_map.channels), samples(channels * audio.block) {
        constexpr std::uint32_t any = UINT32_MAX;
        const bool records = direction == PA_STREAM_RECORD;
        const pa_sample_spec format{PA_SAMPLE_FLOAT32NE,
                                    static_cast<std::uint32_t>(audio.sample_rate),
                                    device.channel_map.channels};
        const pa_buffer_attr buffer{.maxlength = records ? any : buffer_blocks * bytes(),
                                    .tlength = any,
                                    .prebuf = any,
                                    .minreq = any,
                                    .fragsize = bytes()};
        int error = 0;
        connection.reset(pa_simple_new(nullptr, audio.name.c_str(), direction, device.name.c_str(),
                                       records ? "Record" : "Playback", &format,
                                       &device.channel_map, &buffer, &error));
        if (connection) return;
        throw DeviceError(DeviceError::Kind::unusable,
                          "PulseAudio can't open '" + device.name + "': " + pa_strerror(error));
    }

    [[nodiscard]] std::uint32_t bytes() const {
        return static_cast<std::uint32_t>(samples.size() * sizeof(float));
    }

    // Each waits for the server, and gives false once that has gone.
    bool read() { return pa_simple_read(connection.get(), samples.data(), bytes(), nullptr) >= 0; }
    bool write() {
        return pa_simple_write(connection.get(), samples.data(), bytes(), nullptr) >= 0;
    }

    /// Calls `action` with each sample of the channels in use, and its place in the block.
    void for_each_sample(ChannelBuffers& used, auto action) noexcept {
        for (std::size_t channel = 0; channel < used.channels(); ++channel) {
            float* own = used.pointers()[channel];
            for (auto at = channel; at < samples.size(); at += channels)
                action(*own++, samples[at]);
        }
    }

    std::size_t channels;
    std::vector<float> samples;
    std::unique_ptr<pa_simple, decltype(&pa_simple_free)> connection{nullptr, pa_simple_free};
};

class NativePulseStream final : public Stream {
public:
    NativePulseStream(const PulseRoute& route, const DeviceRequest& request)
        : info_{.api = pulse_api,
                .driver = native_driver,
                .input = route.choice.input ? route.choice.input->name : "",
                .output = route.choice.output.name,
                .sample_rate = request.audio.sample_rate,
                .block = static_cast<std::size_t>(request.audio.block),
                .callback = std::make_shared<AudioCallback>(route.choice.inputs, request.outputs)},
          input_(route.choice.inputs, info_.block),
          output_(request.outputs, info_.block),
          gaps_(ticks_per_second() * route.buffer_blocks * request.audio.block / info_.sample_rate),
          playback_(route.sink, PA_STREAM_PLAYBACK, request.audio, route.buffer_blocks) {
        if (route.source) capture_.emplace(*route.source, PA_STREAM_RECORD, request.audio, 0);
        thread_ = std::jthread([this](const std::stop_token& stop) { run(stop); });
    }

    [[nodiscard]] StreamInfo info() const override { return info_; }

    std::optional<StreamEnd> poll() override {
        return has_ended_ ? std::optional(StreamEnd{"it went away"}) : std::nullopt;
    }

private:
    void run(const std::stop_token& stop) {
        take_realtime_priority();
        while (!stop.stop_requested() && (!capture_ || capture_->read())) {
            process();
            if (!playback_.write()) break;
        }
        has_ended_ = true;
    }

    void process() noexcept FFDN_NONBLOCKING {
        if (gaps_.has_gap(ticks_now())) info_.callback->count_xrun();
        if (capture_) capture_->for_each_sample(input_, [](float& own, float in) { own = in; });
        info_.callback->render(input_.pointers(), output_.pointers(), info_.block);
        playback_.for_each_sample(output_, [](float own, float& out) { out = own; });
    }

    const StreamInfo info_;
    ChannelBuffers input_;
    ChannelBuffers output_;
    GapDetector gaps_;
    PulseDirection playback_;
    std::optional<PulseDirection> capture_;
    std::atomic<bool> has_ended_ = false;
    std::jthread thread_;
};

}  // namespace

std::unique_ptr<Stream> start_pulse_stream(const PulseRoute& route, const DeviceRequest& request) {
    return std::make_unique<NativePulseStream>(route, request);
}

}  // namespace ffdn
