#include "server/audio/backends/rtaudio/stream.hpp"

#include <algorithm>
#include <atomic>
#include <limits>
#include <numeric>
#include <utility>

#include <RtAudio.h>

#include "server/audio/backends/priority.hpp"
#include "server/audio/callback/runaway.hpp"
#include "server/audio/callback/ticks.hpp"

namespace ffdn {
namespace {

/// RtAudio 5 gives its error callback no context, and may call it on the audio thread.
std::atomic<bool> complained = false;
constexpr auto note_complaint = [](auto /*type*/, const std::string& /*text*/) {
    complained = true;
};

struct OpenArguments {
    RtAudio::StreamParameters output{};
    RtAudio::StreamParameters input{};
    RtAudio::StreamOptions options{};
    unsigned sample_rate = 0;
    unsigned block = 0;
    RtAudioCallback callback = nullptr;
    void* context = nullptr;

    RtAudio::StreamParameters* input_if_any() { return input.nChannels > 0 ? &input : nullptr; }
};

// Version 6 returns errors and has opaque ids; version 5 throws and counts devices.
#ifdef RTAUDIO_VERSION_MAJOR
void listen_to_complaints(RtAudio& audio) { audio.setErrorCallback(note_complaint); }

std::vector<unsigned> device_ids(RtAudio& audio) { return audio.getDeviceIds(); }

void open_stream(RtAudio& audio, OpenArguments& how) {
    if (audio.openStream(&how.output, how.input_if_any(), RTAUDIO_FLOAT32, how.sample_rate,
                         &how.block, how.callback, how.context, &how.options) != RTAUDIO_NO_ERROR) {
        throw std::runtime_error(audio.getErrorText());
    }
}
#else
void listen_to_complaints(RtAudio& audio) { audio.showWarnings(false); }

std::vector<unsigned> device_ids(RtAudio& audio) {
    std::vector<unsigned> ids(audio.getDeviceCount());
    std::iota(ids.begin(), ids.end(), 0U);
    return ids;
}

void open_stream(RtAudio& audio, OpenArguments& how) {
    audio.openStream(&how.output, how.input_if_any(), RTAUDIO_FLOAT32, how.sample_rate, &how.block,
                     how.callback, how.context, &how.options, note_complaint);
}
#endif

OpenArguments open_arguments(const RtAudioOpening& opening) {
    OpenArguments how;
    how.output.deviceId = opening.output_id;
    how.output.nChannels = static_cast<unsigned>(opening.outputs + opening.spare_outputs);
    how.input.deviceId = opening.input_id;
    how.input.nChannels = static_cast<unsigned>(opening.inputs + opening.spare_inputs);
    how.sample_rate = opening.sample_rate;
    how.block = static_cast<unsigned>(opening.block);
    how.options.streamName = opening.client_name;
    // On JACK we make the connections, by name. RtAudio goes by positions, which shift.
    how.options.flags =
        RTAUDIO_NONINTERLEAVED | RTAUDIO_SCHEDULE_REALTIME | RTAUDIO_JACK_DONT_CONNECT;
    how.options.priority = wanted_priority();
    how.options.numberOfBuffers = opening.buffers;
    return how;
}

/// RtAudio's messages start with the name of a function.
std::string without_prefix(const std::string& message) {
    const std::size_t colon = message.find(": ");
    std::string cause = colon == std::string::npos ? message : message.substr(colon + 2);
    if (cause.ends_with('.')) cause.pop_back();
    return cause;
}

/// RtAudio's buffer holds one channel after another.
void point_at_channels(std::vector<float*>& channels, void* buffer, std::size_t frames) noexcept {
    for (std::size_t channel = 0; channel < channels.size(); ++channel) {
        channels[channel] = static_cast<float*>(buffer) + channel * frames;
    }
}

}  // namespace

struct RtAudioStream::Parts {
    static int callback(void* output, void* input, unsigned frames, double /*time*/,
                        RtAudioStreamStatus status, void* context) noexcept FFDN_NONBLOCKING {
        constexpr int go_on = 0;
        constexpr int abort_stream = 2;
        Parts& parts = *static_cast<Parts*>(context);
        const bool xrun = status != 0;
        const bool faulted = complained.exchange(false) && !xrun;
        const std::int64_t now = ticks_now();
        if (parts.runaway && parts.runaway->has_run_away(now, faulted)) {
            parts.ran_away = true;
            return abort_stream;
        }
        const std::int64_t before = std::exchange(parts.last_callback_ticks, now);
        const bool buffer_ran_out = before != 0 && now - before > parts.buffer_ticks;
        if (xrun || buffer_ran_out) parts.info.callback->count_xrun();
        point_at_channels(parts.inputs, input, frames);
        point_at_channels(parts.outputs, output, frames);
        parts.info.callback->render(parts.inputs.data(), parts.outputs.data(), frames);
        return go_on;
    }

    [[nodiscard]] DeviceError failure(const std::string& cause) const {
        return {DeviceError::Kind::driver_failed,
                std::string(info.api.title) + " can't open '" + info.output + "': " + cause};
    }

    StreamInfo info;
    std::vector<float*> inputs;
    std::vector<float*> outputs;
    std::optional<RunawayDetector> runaway;
    std::atomic<bool> ran_away = false;
    /// A longer gap between two callbacks is an xrun, whatever RtAudio says.
    std::int64_t buffer_ticks = std::numeric_limits<std::int64_t>::max();
    std::int64_t last_callback_ticks = 0;
    /// Its destructor closes the stream. Stopping it first can hang for good.
    std::unique_ptr<RtAudio> audio;
};

RtAudioStream::RtAudioStream(const Api& api) : parts_(std::make_unique<Parts>()) {
    // Asked for an API that it lacks, RtAudio would take another.
    const RtAudio::Api compiled = RtAudio::getCompiledApiByName(std::string(api.key));
    if (compiled == RtAudio::UNSPECIFIED) {
        throw DeviceError(DeviceError::Kind::no_device,
                          "this RtAudio was built without " + std::string(api.title));
    }
    parts_->info = {.api = api, .driver = rtaudio_driver};
    parts_->audio = std::make_unique<RtAudio>(compiled);
    listen_to_complaints(*parts_->audio);
}

RtAudioStream::~RtAudioStream() = default;

std::vector<RtAudioDevice> RtAudioStream::devices() {
    std::vector<RtAudioDevice> devices;
    for (const unsigned id : device_ids(*parts_->audio)) {
        try {
            const RtAudio::DeviceInfo info = parts_->audio->getDeviceInfo(id);
            if (info.name.empty()) continue;
            devices.push_back({id,
                               {.name = info.name,
                                .inputs = info.inputChannels,
                                .outputs = info.outputChannels,
                                .is_default_input = info.isDefaultInput,
                                .is_default_output = info.isDefaultOutput,
                                .sample_rate = static_cast<int>(info.preferredSampleRate)}});
        } catch (const std::runtime_error&) {
            break;  // the list has shrunk since it was counted
        }
    }
    return devices;
}

void RtAudioStream::open(const RtAudioOpening& opening) {
    StreamInfo& info = parts_->info;
    info.input = opening.input_name;
    info.output = opening.output_name;
    info.callback = std::make_shared<AudioCallback>(opening.inputs, opening.outputs);
    parts_->inputs.resize(opening.inputs);
    parts_->outputs.resize(opening.outputs);

    OpenArguments how = open_arguments(opening);
    how.callback = Parts::callback;
    how.context = parts_.get();
    try {
        open_stream(*parts_->audio, how);
        // With an error callback, version 5 reports a failure there and doesn't throw.
        if (!parts_->audio->isStreamOpen()) throw std::runtime_error("RtAudio refuses it");
    } catch (const std::runtime_error& error) {
        throw parts_->failure(without_prefix(error.what()));
    }
    info.sample_rate = static_cast<int>(parts_->audio->getStreamSampleRate());
    info.block = how.block;
    // RtAudio tells ALSA to play on through xruns, so a card never reports one.
    if (info.api == alsa_api) {
        parts_->buffer_ticks = static_cast<std::int64_t>(ticks_per_second() * opening.buffers *
                                                         how.block / info.sample_rate);
    }
    // JACK never runs away, but it may freewheel, which looks the same.
    if (info.api != jack_api) {
        parts_->runaway.emplace(ticks_per_second() * how.block / info.sample_rate,
                                ticks_per_second());
    }
}

void RtAudioStream::start() {
    try {
        parts_->audio->startStream();
    } catch (const std::runtime_error& error) {
        throw parts_->failure(without_prefix(error.what()));
    }
    if (!parts_->audio->isStreamRunning() && !parts_->ran_away) {
        throw parts_->failure("it would not start");
    }
}

StreamInfo RtAudioStream::info() const {
    StreamInfo info = parts_->info;
    const long frames = parts_->audio->isStreamOpen() ? parts_->audio->getStreamLatency() : 0;
    info.latency_ms = 1000 * static_cast<double>(frames) / info.sample_rate;
    return info;
}

std::optional<StreamEnd> RtAudioStream::poll() {
    if (parts_->ran_away || !parts_->audio->isStreamRunning()) return StreamEnd{"it went away"};
    return std::nullopt;
}

}  // namespace ffdn
