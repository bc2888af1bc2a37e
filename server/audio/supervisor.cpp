#include "server/audio/supervisor.hpp"

#include <algorithm>
#include <thread>
#include <utility>

#include "core/dsp/simd.hpp"
#include "server/audio/backends/drivers.hpp"
#include "server/audio/callback/ticks.hpp"
#include "server/common/failure.hpp"
#include "server/common/log.hpp"
#include "server/settings/disk.hpp"

namespace ffdn {
namespace {

using namespace std::chrono_literals;

constexpr auto rebuild_retry_interval = 5s;
constexpr unsigned ticks_per_load_update = 250ms / Supervisor::tick_interval;

}  // namespace

Supervisor::Supervisor(AudioSetup setup, AudioFiles files, const LiveEngine::Post& post,
                       std::function<bool()> guard, LiveEngine::OnFailure on_failure,
                       LoadShedder::NameOf name_of)
    : request_(std::move(setup.request)),
      guard_(std::move(guard)),
      engine_(std::move(setup.processor), std::move(setup.settings), post, std::move(on_failure)),
      playing_(engine_.processor()),
      shedder_(engine_, meter_, std::move(name_of)),
      input_loop_(std::move(files.input)),
      output_file_(std::move(files.output)) {
    ticks_per_second();
}

Supervisor::~Supervisor() { stop_driving(); }

void Supervisor::start() {
    look_for_device();
    std::optional<StreamInfo> stream = wants_device() ? wait_for_first_attempt() : std::nullopt;
    if (stream && !prepare_for(*stream, 1h)) stream.reset();
    playing_ = engine_.processor();
    follow_format();
    drive_by(stream);
}

void Supervisor::tick() {
    if (++ticks_ % ticks_per_load_update == 0) watch_load();
    if (stream_) stream_->callback->follow_kernel_limit();
    if (is_fading()) return;
    if (request_is_new_) look_for_device();

    auto stream = watcher_.flowing_stream(tick_interval);
    if (stream && !prepare_for(*stream, 0ms)) stream.reset();
    if (playing_ != engine_.processor()) follow_engine();
    drive_by(stream);
    engine_.note_driven();
}

double Supervisor::ticks_per_frame() const {
    return ticks_per_second() / playing_->layout().sample_rate;
}

void Supervisor::watch_load() {
    if (meter_.update(ticks_per_frame()) && playing_ == engine_.processor())
        shedder_.update(ticks_per_frame());
}

void Supervisor::restart(AudioSetup setup) {
    request_is_new_ |= setup.request != request_;
    request_ = std::move(setup.request);
    fade_out();
    engine_.replace(std::move(setup.processor), std::move(setup.settings));
}

void Supervisor::finish() {
    fade_out();
    while (is_fading()) std::this_thread::sleep_for(2ms);
    if (stream_) {
        // The fade has yet to leave the device's buffers.
        const std::chrono::duration<double, std::milli> latency(
            std::min(stream_->latency_ms, 150.0));
        std::this_thread::sleep_for(latency);
    }
    stop_driving();
    watcher_.look_for(std::nullopt);
    recorder_.reset();
}

void Supervisor::fade_out() {
    playing_->fade_out();
    fade_deadline_ = std::chrono::steady_clock::now() + longest_fade;
}

bool Supervisor::is_fading() const {
    return std::chrono::steady_clock::now() < fade_deadline_ && !playing_->has_faded_out();
}

bool Supervisor::is_driven_by(const StreamInfo& stream) const {
    // An engine is built for one rate, so at a new rate the stream counts as a new one.
    return stream_ && stream_->callback == stream.callback &&
           stream_->sample_rate == stream.sample_rate;
}

void Supervisor::look_for_device() {
    stop_driving();
    DeviceRequest request = request_;
    request.midi = &jack_midi_;
    watcher_.look_for(wants_device() ? std::optional(request) : std::nullopt);
    request_is_new_ = false;
    if (!wants_device()) {
        log::info("audio is running on the built-in clock, ", request_.audio.sample_rate,
                  " Hz, blocks of ", request_.audio.block,
                  ". It opens no sound device and needs no real-time priority");
    }
}

std::optional<StreamInfo> Supervisor::wait_for_first_attempt() {
    for (auto waited = 0ms; waited < 1s; waited += tick_interval) {
        std::optional<StreamInfo> stream = watcher_.flowing_stream(tick_interval);
        if (stream || watcher_.has_failed_once()) return stream;
        std::this_thread::sleep_for(tick_interval);
    }
    log::info(
        "the sound device is slow to answer; the built-in clock drives the engine until it does");
    return std::nullopt;
}

/// Returns whether the engine is ready for the stream. Until it is, the clock drives it.
bool Supervisor::prepare_for(const StreamInfo& stream, std::chrono::milliseconds patience) {
    const bool may_howl = leaves_input_to_chance(request_.audio) && !stream.input.empty();
    if (may_howl && !is_driven_by(stream) && guard_()) {
        needs_fresh_engine_ = true;
        engine_.outdate_rebuild();
    }
    if (!needs_fresh_engine_ && stream.sample_rate == engine_.layout().sample_rate) return true;
    if (std::chrono::steady_clock::now() < next_rebuild_) return false;
    try {
        if (!engine_.rebuild(stream.sample_rate, patience)) return false;
    } catch (const std::exception& error) {
        log::error("the reverbs can't be built for the device, and that is tried again: ",
                   cause_of(error));
        next_rebuild_ = std::chrono::steady_clock::now() + rebuild_retry_interval;
        return false;
    }
    needs_fresh_engine_ = false;
    return true;
}

void Supervisor::follow_engine() {
    stop_driving();
    playing_ = engine_.processor();
    fade_deadline_ = {};
    try {
        follow_format();
    } catch (const std::exception& error) {
        log::error("the recording has stopped: ", cause_of(error));
    }
}

void Supervisor::follow_format() {
    const auto rate = static_cast<int>(playing_->layout().sample_rate);
    const std::size_t channels = playing_->layout().output_channels;
    if (input_loop_) input_loop_->set_sample_rate(rate);
    if (output_file_.empty() || (recorder_ && recorder_->takes(rate, channels))) return;
    recorder_.reset();
    // The flag named the first file only, so a later one replaces nothing.
    const std::filesystem::path file = has_recorded_ ? free_name(output_file_) : output_file_;
    has_recorded_ = true;
    recorder_ = std::make_unique<Recorder>(file, rate, channels);
    log::info("recording to ", file.string());
}

void Supervisor::drive_by(const std::optional<StreamInfo>& stream) {
    // The stream's block and its latency may have changed, even if it drives already.
    std::optional<StreamInfo> newest = stream;
    if (!(stream ? is_driven_by(*stream) : clock_ != nullptr)) {
        stop_driving();
        std::unique_ptr<Stream> clock = stream ? nullptr : open_clock();
        (stream ? *stream : clock->info())
            .callback->attach({playing_.get(), &meter_, input_loop_.get(), recorder_.get()});
        clock_ = std::move(clock);
    }
    stream_ = std::move(newest);
}

std::unique_ptr<Stream> Supervisor::open_clock() const {
    DeviceRequest request = request_;
    request.audio.sample_rate = static_cast<int>(playing_->layout().sample_rate);
    return start_clock_stream(request);
}

void Supervisor::stop_driving() {
    if (stream_) stream_->callback->detach();
    stream_.reset();
    clock_.reset();
}

DeviceStatus Supervisor::status() const {
    const int block = stream_ ? static_cast<int>(stream_->block) : request_.audio.block;
    const double load = meter_.load() + shedder_.paused_load();
    return {.audio = stream_ || !wants_device() ? "running" : "waiting",
            .api = std::string(stream_ ? stream_->api.key : "clock"),
            .driver = std::string(stream_ ? stream_->driver : native_driver),
            .block = block,
            .latency_ms = stream_ ? stream_->latency_ms : 0,
            .frames = meter_.frames(),
            .xruns = meter_.xruns(),
            .load = load,
            .load_peak = std::max(load, meter_.load_peak(ticks_per_frame())),
            .overloaded = shedder_.is_overloaded(),
            .realtime = stream_ && stream_->callback->has_realtime_priority(),
            .simd = std::string(instruction_set())};
}

std::string Supervisor::summary() const {
    if (stream_) return "running on " + describe(*stream_);
    return wants_device() ? "waiting for a sound device" : "running on the built-in clock";
}

}  // namespace ffdn
