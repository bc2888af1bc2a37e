#include "server/audio/supervisor.hpp"

#include <algorithm>
#include <thread>
#include <utility>

#include "core/engine/simd.hpp"
#include "server/audio/backends/clock.hpp"
#include "server/audio/ticks.hpp"
#include "server/log.hpp"

namespace ffdn {
namespace {

using namespace std::chrono_literals;

/// A stream that has stalled never finishes its fade.
constexpr auto longest_fade = 400ms;
constexpr unsigned ticks_per_load_update = 250ms / Supervisor::tick_interval;

Layout layout_of(const Configuration& configuration) {
    Layout layout{.sample_rate = static_cast<double>(configuration.audio.sample_rate),
                  .input_channels = 0,
                  .output_channels = 0,
                  .reverbs = {}};
    for (const ReverbConfiguration& reverb : configuration.reverbs) {
        layout.reverbs.push_back({reverb.inputs, reverb.outputs, reverb.custom});
        layout.input_channels =
            std::max(layout.input_channels, std::ranges::max(reverb.inputs) + 1);
        layout.output_channels =
            std::max(layout.output_channels, std::ranges::max(reverb.outputs) + 1);
    }
    return layout;
}

DeviceRequest request_of(const Configuration& configuration, bool has_input_file) {
    const Layout layout = layout_of(configuration);
    return {
        .audio = configuration.audio,
        .inputs = has_input_file ? 0 : layout.input_channels,
        .outputs = layout.output_channels,
        .one_input_will_do = std::ranges::all_of(layout.reverbs, [](const ReverbLayout& reverb) {
            return reverb.inputs == ReverbLayout{}.inputs;
        })};
}

/// The second of `take.wav` is `take-2.wav`.
std::filesystem::path numbered(std::filesystem::path file, int number) {
    if (number == 1) return file;
    return file.replace_filename(file.stem().string() + "-" + std::to_string(number) +
                                 file.extension().string());
}

}  // namespace

Supervisor::Supervisor(const Configuration& configuration, std::vector<Settings> settings,
                       AudioFiles files, const LiveEngine::Post& post, std::function<bool()> guard)
    : request_(request_of(configuration, files.input.has_value())),
      guard_(std::move(guard)),
      engine_(layout_of(configuration), std::move(settings), post),
      output_file_(std::move(files.output)) {
    if (files.input) {
        input_file_rate_ = files.input->sample_rate;
        input_loop_ = std::make_unique<InputLoop>(std::move(files.input->channels));
    }
    ticks_per_second();
}

Supervisor::~Supervisor() { stop_driving(); }

void Supervisor::start() {
    look_for_device();
    if (wants_device() && !watcher_.wait_for_first_attempt(1s)) {
        log::info(
            "the sound device is slow to answer; the built-in clock drives the engine until it "
            "does");
    }
    const std::optional<StreamInfo> stream = watcher_.stream();
    if (stream) prepare_for(*stream);
    if (engine_.has_successor(1h)) engine_.take_successor();
    follow_format();
    drive_by(stream);
}

void Supervisor::tick() {
    if (++ticks_ % ticks_per_load_update == 0) {
        meter_.update(ticks_per_second() / engine_.processor().layout().sample_rate);
    }
    if (is_fading()) return;
    if (request_is_new_) look_for_device();

    std::optional<StreamInfo> stream = watcher_.stream();
    const bool stream_is_new = stream && !is_driven_by(*stream);
    if (stream_is_new) prepare_for(*stream);
    if (engine_.has_successor()) {
        stop_driving();
        engine_.take_successor();
        try {
            follow_format();
        } catch (const FileError& error) {
            log::error("the recording has stopped: ", error.what());
        }
    }
    // The old engine may not suit the new stream.
    if (engine_.is_rebuilding() && stream_is_new) stream.reset();
    drive_by(stream);
}

void Supervisor::restart(const Configuration& configuration, std::vector<Settings> settings) {
    DeviceRequest request = request_of(configuration, input_loop_ != nullptr);
    Layout layout = layout_of(configuration);
    if (request.audio.api != "clock") layout.sample_rate = engine_.layout().sample_rate;
    request_is_new_ |= request != request_;
    request_ = std::move(request);
    fade_out();
    engine_.rebuild(layout, std::move(settings));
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
    engine_.processor().fade_out();
    fade_deadline_ = std::chrono::steady_clock::now() + longest_fade;
}

bool Supervisor::is_fading() const {
    return std::chrono::steady_clock::now() < fade_deadline_ &&
           !engine_.processor().has_faded_out();
}

bool Supervisor::is_driven_by(const StreamInfo& stream) const {
    // An engine is built for one rate, so at a new rate the stream counts as a new one.
    return stream_ && stream_->callback == stream.callback &&
           stream_->sample_rate == stream.sample_rate;
}

void Supervisor::look_for_device() {
    request_is_new_ = false;
    stop_driving();
    watcher_.look_for(wants_device() ? std::optional(request_) : std::nullopt);
    if (!wants_device()) {
        log::info("audio is running on the built-in clock, ", request_.audio.sample_rate,
                  " Hz, blocks of ", request_.audio.block,
                  ". It opens no sound device and needs no real-time priority");
    }
}

void Supervisor::prepare_for(const StreamInfo& stream) {
    const bool unchosen = request_.audio.api == "auto" && is_default_name(request_.audio.input) &&
                          !stream.input.empty();
    const bool muted = unchosen && guard_();
    if (muted || stream.sample_rate != engine_.layout().sample_rate) {
        engine_.rebuild(stream.sample_rate);
    }
}

void Supervisor::follow_format() {
    fade_deadline_ = {};
    const auto rate = static_cast<int>(engine_.layout().sample_rate);
    const std::size_t channels = engine_.layout().output_channels;
    if (input_loop_ && input_file_rate_ != rate) {
        log::warning("the input file has ", input_file_rate_, " Hz and the engine ", rate,
                     " Hz, so it plays at another pitch");
    }
    if (output_file_.empty() || (recorder_ && recorder_->takes(rate, channels))) return;
    const std::filesystem::path file = numbered(output_file_, ++recordings_);
    recorder_.reset();
    recorder_ = std::make_unique<Recorder>(file, rate, channels);
    log::info("recording to ", file.string());
}

void Supervisor::drive_by(const std::optional<StreamInfo>& stream) {
    const bool is_driving = stream ? is_driven_by(*stream) : clock_ != nullptr;
    if (!is_driving) stop_driving();
    stream_ = stream;  // its block and its latency may have changed
    if (is_driving) return;
    if (!stream) clock_ = open_clock();
    (stream ? *stream : clock_->info())
        .callback->attach({&engine_.processor(), &meter_, input_loop_.get(), recorder_.get()});
}

std::unique_ptr<Stream> Supervisor::open_clock() const {
    // During a rebuild, the engine that plays is not yet the one that the request describes.
    const Layout& playing = engine_.processor().layout();
    DeviceRequest request = request_;
    request.audio.sample_rate = static_cast<int>(playing.sample_rate);
    request.outputs = playing.output_channels;
    return make_clock_backend()->open(request);
}

void Supervisor::stop_driving() {
    if (stream_) stream_->callback->detach();
    stream_.reset();
    clock_.reset();
}

DeviceStatus Supervisor::status() const {
    const int block = stream_ ? static_cast<int>(stream_->block) : request_.audio.block;
    return {.audio = stream_ || !wants_device() ? "running" : "waiting",
            .api = std::string(stream_ ? stream_->api.key : "clock"),
            .driver = std::string(stream_ ? stream_->driver : native_driver),
            .block = block,
            .latency_ms = stream_ ? stream_->latency_ms : 0,
            .frames = meter_.frames(),
            .xruns = meter_.xruns(),
            .load = meter_.load(),
            .load_peak = meter_.load_peak(),
            .realtime = stream_ && stream_->callback->has_realtime_priority(),
            .simd = std::string(instruction_set())};
}

std::string Supervisor::summary() const {
    if (stream_) return "running on " + describe(*stream_);
    return wants_device() ? "waiting for a sound device" : "running on the built-in clock";
}

}  // namespace ffdn
