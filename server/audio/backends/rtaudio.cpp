#include "server/audio/backends/rtaudio.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <iostream>
#include <optional>
#include <thread>

#include <RtAudio.h>
#include <dlfcn.h>

#include "core/network/validate.hpp"
#include "server/audio/backends/runaway.hpp"
#include "server/audio/priority.hpp"
#include "server/audio/ticks.hpp"

namespace ffdn {
namespace {

using namespace std::chrono_literals;

/// PulseAudio gets this much to play from. Left to itself it takes nearly 200 ms.
constexpr double pulse_buffer_seconds = 0.04;

/// RtAudio 5 gives its error callback no context, and may call it on the audio thread.
std::atomic<bool> complained = false;
constexpr auto note_complaint = [](auto /*type*/, const std::string& /*text*/) {
    complained = true;
};

struct Opening {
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

void open_stream(RtAudio& audio, Opening& how) {
    if (audio.openStream(&how.output, how.input_if_any(), RTAUDIO_FLOAT32, how.sample_rate,
                         &how.block, how.callback, how.context, &how.options) != RTAUDIO_NO_ERROR) {
        throw std::runtime_error(audio.getErrorText());
    }
}
#else
void listen_to_complaints(RtAudio& audio) { audio.showWarnings(false); }

std::vector<unsigned> device_ids(RtAudio& audio) {
    std::vector<unsigned> ids(audio.getDeviceCount());
    std::ranges::generate(ids, [next = 0U]() mutable { return next++; });
    return ids;
}

void open_stream(RtAudio& audio, Opening& how) {
    audio.openStream(&how.output, how.input_if_any(), RTAUDIO_FLOAT32, how.sample_rate, &how.block,
                     how.callback, how.context, &how.options, note_complaint);
}
#endif

struct AudioInsides : RtAudio {
    using RtAudio::rtapi_;
};

/// When JACK's period changes, RtAudio fails its next callback, which can stall a synchronous
/// server and all its clients for ten seconds. A stream that is marked as stopped fails none, but
/// only RtAudio's protected members lead to that mark.
struct Insides : RtApi {
    static RtApiStream& stream_of(RtAudio& audio) {
        return (*(audio.*&AudioInsides::rtapi_)).*&Insides::stream_;
    }
    static bool is_open(RtAudio& audio) {
        return std::atomic_ref(stream_of(audio).state) != STREAM_CLOSED;
    }
    static bool is_running(RtAudio& audio) {
        return std::atomic_ref(stream_of(audio).state) == STREAM_RUNNING;
    }

    static int on_period(std::uint32_t frames, void* context) {
        auto& stream = *static_cast<RtApiStream*>(context);
        if (frames != stream.bufferSize) std::atomic_ref(stream.state).store(STREAM_STOPPED);
        return 0;
    }

    static void stop_when_period_changes([[maybe_unused]] RtAudio& audio) {
#if !defined(RTAUDIO_VERSION_MAJOR) || RTAUDIO_VERSION_MAJOR == 6
        // In these versions, the private handle starts with the JACK client.
        void* const client = *static_cast<void**>(stream_of(audio).apiHandle);
        using Setter = int (*)(void*, decltype(&on_period), void*);
        if (void* const setter = dlsym(RTLD_DEFAULT, "jack_set_buffer_size_callback")) {
            reinterpret_cast<Setter>(setter)(client, on_period, &stream_of(audio));
        }
#endif
    }
};

/// Null if this RtAudio was built without the API. Asked for it anyway, it would take another.
std::unique_ptr<RtAudio> connect_to(const Api& api) {
    const RtAudio::Api compiled = RtAudio::getCompiledApiByName(std::string(api.key));
    if (compiled == RtAudio::UNSPECIFIED) return nullptr;
    auto audio = std::make_unique<RtAudio>(compiled);
    listen_to_complaints(*audio);
    return audio;
}

std::vector<DeviceInfo> devices_of(RtAudio* audio) {
    std::vector<DeviceInfo> devices;
    if (audio == nullptr) return devices;
    for (const unsigned id : device_ids(*audio)) {
        try {
            const RtAudio::DeviceInfo info = audio->getDeviceInfo(id);
            // A device that is busy, or that can't be used, comes without a name.
            if (info.name.empty()) continue;
            devices.push_back({id, info.name, info.inputChannels, info.outputChannels,
                               info.isDefaultInput, info.isDefaultOutput,
                               static_cast<int>(info.preferredSampleRate)});
        } catch (const std::runtime_error&) {
            break;  // the list has shrunk since it was counted
        }
    }
    return devices;
}

Opening opening_for(const Api& api, const DeviceRequest& request, const DeviceChoice& choice) {
    Opening how;
    how.output.deviceId = choice.output.id;
    how.output.nChannels = static_cast<unsigned>(request.outputs);
    how.input.deviceId = choice.input.id;
    how.input.nChannels = static_cast<unsigned>(choice.inputs);
    how.sample_rate = api == jack_api ? choice.output.sample_rate : request.audio.sample_rate;
    how.block = request.audio.block;
    how.options.streamName = request.audio.name;
    how.options.flags = RTAUDIO_NONINTERLEAVED | RTAUDIO_SCHEDULE_REALTIME;
    how.options.priority = wanted_priority();
    if (!request.audio.connect) how.options.flags |= RTAUDIO_JACK_DONT_CONNECT;
    if (api == pulse_api) {
        const auto frames = static_cast<unsigned>(pulse_buffer_seconds * how.sample_rate);
        how.options.numberOfBuffers = std::max(4U, frames / how.block);
    }
    return how;
}

/// RtAudio's messages start with the name of a function.
std::string without_prefix(const std::string& message) {
    const std::size_t colon = message.find(": ");
    std::string cause = colon == std::string::npos ? message : message.substr(colon + 2);
    if (cause.ends_with('.')) cause.pop_back();
    return cause;
}

}  // namespace

void silence_audio_libraries() {
    std::cerr.rdbuf(nullptr);
    // ALSA is in the process only if RtAudio was built with it.
    using Handler = void (*)(const char*, int, const char*, int, const char*, ...);
    struct Quiet {
        static void ignore(const char*, int, const char*, int, const char*, ...) {}
    };
    if (void* const setter = dlsym(RTLD_DEFAULT, "snd_lib_error_set_handler")) {
        reinterpret_cast<int (*)(Handler)>(setter)(Quiet::ignore);
    }
}

std::vector<DeviceInfo> list_devices(const Api& api) { return devices_of(connect_to(api).get()); }

struct Stream::Parts {
    static int callback(void* output, void* input, unsigned frames, double /*time*/,
                        RtAudioStreamStatus status, void* context) noexcept FFDN_NONBLOCKING {
        constexpr int go_on = 0;
        constexpr int abort_stream = 2;
        Parts& parts = *static_cast<Parts*>(context);
        const bool xrun = status != 0;
        const bool faulted = complained.exchange(false) && !xrun;
        if (parts.runaway && parts.runaway->has_run_away(ticks_now(), faulted)) {
            parts.ran_away = true;
            return abort_stream;
        }
        parts.facts.audio_callback->render(static_cast<const float*>(input),
                                           static_cast<float*>(output), frames, xrun);
        return go_on;
    }

    void start(const DeviceRequest& request, const DeviceChoice& choice) {
        Opening how = opening_for(facts.api, request, choice);
        how.callback = callback;
        how.context = this;
        open_stream(*audio, how);

        facts.sample_rate = static_cast<int>(audio->getStreamSampleRate());
        facts.block = how.block;
        if (facts.sample_rate < lowest_sample_rate || facts.sample_rate > highest_sample_rate) {
            throw std::runtime_error("it runs at " + std::to_string(facts.sample_rate) +
                                     " Hz, and the engine takes 8000 to 192000");
        }
        // RtAudio adds one block on JACK, and doesn't count PulseAudio's buffer.
        if (facts.api == jack_api) uncounted_frames = how.block;
        if (facts.api == pulse_api) {
            uncounted_frames = (how.options.numberOfBuffers + 1) * how.block;
        }
        // JACK never runs away, but it may freewheel, which looks the same.
        if (facts.api == jack_api) {
            Insides::stop_when_period_changes(*audio);
        } else {
            runaway.emplace(ticks_per_second() * how.block / facts.sample_rate, ticks_per_second());
        }
        audio->startStream();
        if (!Insides::is_running(*audio) && !ran_away)
            throw std::runtime_error("it would not start");
    }

    StreamInfo facts;
    unsigned uncounted_frames = 0;
    std::optional<RunawayDetector> runaway;
    std::atomic<bool> ran_away = false;
    /// Its destructor closes the stream. Stopping it first can hang for good.
    std::unique_ptr<RtAudio> audio;
};

Stream::Stream(const Api& api, const DeviceRequest& request) : parts_(std::make_unique<Parts>()) {
    parts_->audio = connect_to(api);
    const DeviceChoice choice = choose_devices(api, devices_of(parts_->audio.get()), request);
    parts_->facts = {
        .api = api,
        .input = choice.input.name,
        .output = choice.output.name,
        .audio_callback = std::make_shared<AudioCallback>(choice.inputs, request.outputs)};
    try {
        parts_->start(request, choice);
    } catch (const std::runtime_error& error) {
        throw DeviceError(DeviceError::Kind::unusable, std::string(api.title) + " can't open '" +
                                                           choice.output.name +
                                                           "': " + without_prefix(error.what()));
    }
}

Stream::~Stream() = default;

StreamInfo Stream::facts() const {
    StreamInfo facts = parts_->facts;
    const long reported = Insides::is_open(*parts_->audio) ? parts_->audio->getStreamLatency() : 0;
    facts.latency_ms =
        1000 * static_cast<double>(reported + parts_->uncounted_frames) / facts.sample_rate;
    return facts;
}

bool Stream::has_ended() const { return parts_->ran_away || !Insides::is_running(*parts_->audio); }

std::string Stream::cause_of_silence() const {
    if (parts_->ran_away || !Insides::is_open(*parts_->audio)) return "it went away";
    return has_ended() ? "its period changed" : "its callbacks stopped";
}

void Stream::wait_for_server() {
    if (parts_->facts.api != jack_api) return;
    // When the server dies, RtAudio closes the stream on a thread of its own. Closing it here as
    // well would free it twice, so give that thread time to finish.
    const bool server_is_gone = has_ended() || device_ids(*connect_to(jack_api)).empty();
    for (int wait = 0; server_is_gone && !has_ended() && wait < 40; ++wait) {
        std::this_thread::sleep_for(50ms);
    }
    if (server_is_gone) std::this_thread::sleep_for(100ms);
}

}  // namespace ffdn
