#include "server/audio/backends/rtaudio/stream.hpp"

#include <algorithm>
#include <atomic>
#include <numeric>
#include <utility>

#include "server/audio/backends/priority.hpp"
#include "server/audio/callback/ticks.hpp"

namespace ffdn {
namespace {

/// RtAudio 5 gives its error callback no context, and may call it on the audio thread.
std::atomic<bool> complained = false;
constexpr auto note_complaint = [](auto /*type*/, const std::string& /*text*/) {
    complained = true;
};

// Version 6 returns errors and has opaque ids; version 5 throws and counts devices.
#ifdef RTAUDIO_VERSION_MAJOR
void listen_to_complaints(RtAudio& audio) { audio.setErrorCallback(note_complaint); }

std::vector<unsigned> device_ids(RtAudio& audio) { return audio.getDeviceIds(); }

void open_stream(RtAudio& audio, auto... arguments) {
    if (audio.openStream(arguments...) == RTAUDIO_NO_ERROR) return;
    throw std::runtime_error(audio.getErrorText());
}
#else
void listen_to_complaints(RtAudio& audio) { audio.showWarnings(false); }

std::vector<unsigned> device_ids(RtAudio& audio) {
    std::vector<unsigned> ids(audio.getDeviceCount());
    std::iota(ids.begin(), ids.end(), 0U);
    return ids;
}

void open_stream(RtAudio& audio, auto... arguments) {
    audio.openStream(arguments..., note_complaint);
    // With an error callback, it reports a failure there and doesn't throw.
    if (!audio.isStreamOpen()) throw std::runtime_error("it refuses the settings");
}
#endif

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

DeviceError beyond_rtaudio(const Api& api, const std::string& device, const std::string& cause) {
    return {DeviceError::Kind::driver_failed,
            "RtAudio can't open '" + device + "' on " + std::string(api.title) + ": " + cause};
}

int RtAudioStream::process(void* output, void* input, unsigned frames, double /*time*/,
                           RtAudioStreamStatus status, void* context) noexcept FFDN_NONBLOCKING {
    constexpr int go_on = 0;
    constexpr int abort_stream = 2;
    RtAudioStream& stream = *static_cast<RtAudioStream*>(context);
    const bool xrun = status != 0;
    const bool faulted = complained.exchange(false) && !xrun;
    const std::int64_t now = ticks_now();
    if (stream.runaway_ && stream.runaway_->has_run_away(now, faulted)) {
        stream.has_run_away_ = true;
        return abort_stream;
    }
    if (stream.gaps_.has_gap(now) || xrun) stream.info_.callback->count_xrun();
    point_at_channels(stream.inputs_, input, frames);
    point_at_channels(stream.outputs_, output, frames);
    stream.info_.callback->render(stream.inputs_.data(), stream.outputs_.data(), frames);
    return go_on;
}

RtAudioStream::RtAudioStream(const Api& api) : info_{.api = api, .driver = rtaudio_driver} {
    // Asked for an API that it lacks, RtAudio would take another.
    const RtAudio::Api compiled = RtAudio::getCompiledApiByName(std::string(api.key));
    if (compiled == RtAudio::UNSPECIFIED) {
        throw DeviceError(DeviceError::Kind::driver_failed,
                          "this RtAudio was built without " + std::string(api.title));
    }
    audio_ = std::make_unique<RtAudio>(compiled);
    listen_to_complaints(*audio_);
}

std::vector<RtAudioDevice> RtAudioStream::devices() {
    std::vector<RtAudioDevice> devices;
    for (const unsigned id : device_ids(*audio_)) {
        try {
            devices.push_back({id, audio_->getDeviceInfo(id).name});
        } catch (const std::runtime_error&) {
            break;  // the list has shrunk since it was counted
        }
    }
    return devices;
}

void RtAudioStream::start(const RtAudioOpening& opening) {
    info_.input = opening.input_name;
    info_.output = opening.output_name;
    info_.callback = std::make_shared<AudioCallback>(opening.inputs, opening.outputs);
    inputs_.resize(opening.inputs);
    outputs_.resize(opening.outputs);

    RtAudio::StreamParameters input;
    input.deviceId = opening.input_id;
    input.nChannels = static_cast<unsigned>(opening.opened_inputs);
    RtAudio::StreamParameters output;
    output.deviceId = opening.output_id;
    output.nChannels = static_cast<unsigned>(opening.opened_outputs);
    RtAudio::StreamOptions options;
    options.streamName = opening.client_name;
    options.flags = RTAUDIO_NONINTERLEAVED | RTAUDIO_SCHEDULE_REALTIME;
    options.priority = wanted_priority();
    options.numberOfBuffers = opening.buffers;
    auto block = static_cast<unsigned>(opening.block);
    try {
        open_stream(*audio_, &output, input.nChannels > 0 ? &input : nullptr, RTAUDIO_FLOAT32,
                    opening.sample_rate, &block, process, this, &options);
        info_.sample_rate = static_cast<int>(audio_->getStreamSampleRate());
        info_.block = block;
        const double block_ticks = ticks_per_second() * block / info_.sample_rate;
        gaps_ = GapDetector(opening.buffers * block_ticks);
        runaway_.emplace(block_ticks, ticks_per_second());

        audio_->startStream();
        if (!audio_->isStreamRunning() && !has_run_away_) {
            throw std::runtime_error("it would not start");
        }
    } catch (const std::runtime_error& error) {
        throw beyond_rtaudio(info_.api, info_.output, without_prefix(error.what()));
    }
}

StreamInfo RtAudioStream::info() const {
    StreamInfo info = info_;
    const auto block = static_cast<long>(info.block);
    const long reported = audio_->isStreamOpen() ? audio_->getStreamLatency() : 0;
    // The output holds at least the block just written, whatever RtAudio last heard of it. And
    // RtAudio keeps each block of input until the next callback.
    const long frames = std::max(reported, block) + (info.input.empty() ? 0 : block);
    info.latency_ms = 1000 * static_cast<double>(frames) / info.sample_rate;
    return info;
}

std::optional<StreamEnd> RtAudioStream::poll() {
    if (has_run_away_ || !audio_->isStreamRunning()) return StreamEnd{"it went away"};
    return std::nullopt;
}

}  // namespace ffdn
