#include "server/audio/watcher/device_watcher.hpp"

#include <memory>
#include <utility>

#include "core/network/validate.hpp"
#include "server/common/failure.hpp"
#include "server/common/interruptible_sleep.hpp"

namespace ffdn {
namespace {

using namespace std::chrono_literals;

constexpr std::chrono::milliseconds quick_retry = 500ms;
/// Probing devices that are there, but won't do, costs far more than finding none.
constexpr std::chrono::milliseconds slow_retry = 2s;
constexpr auto poll_interval = 50ms;

std::optional<StreamEnd> unless_rate_suits(const StreamInfo& stream) {
    if (stream.sample_rate >= lowest_sample_rate && stream.sample_rate <= highest_sample_rate) {
        return std::nullopt;
    }
    return StreamEnd{"it runs at " + std::to_string(stream.sample_rate) +
                     " Hz, and the engine takes 8000 to 192000"};
}

/// Falling back to whatever is left could send a PA's reverb to a laptop's speakers.
void insist_on(const StreamInfo& stream, DeviceRequest& request) {
    if (!stream.input.empty()) request.audio.input = stream.input;
    if (!stream.output.empty()) request.audio.output = stream.output;
    request.exact_names = true;
}

}  // namespace

DeviceWatcher::DeviceWatcher() : thread_([this](const std::stop_token& quit) { run(quit); }) {}

DeviceWatcher::~DeviceWatcher() { look_for(std::nullopt); }

void DeviceWatcher::look_for(const std::optional<DeviceRequest>& request) {
    const std::scoped_lock lock(mutex_);
    std::exchange(search_, {}).request_stop();
    next_request_ = request;
    stream_.reset();
    changed_.notify_all();
}

std::optional<StreamInfo> DeviceWatcher::flowing_stream(std::chrono::milliseconds interval) {
    const std::scoped_lock lock(mutex_);
    if (!stream_) return std::nullopt;
    const bool flowed = stall_detector_.is_flowing();
    stall_detector_.look(*stream_, stream_has_called_ ? stream_->callback->callbacks() : 0,
                         interval);
    if (!stall_detector_.is_flowing()) {
        if (flowed) log_.ended(*stream_, {"its callbacks stopped"});
        return std::nullopt;
    }
    if (!flowed) log_.running(*stream_);
    log_.still_running(*stream_);
    return stream_;
}

bool DeviceWatcher::has_failed_once() const {
    const std::scoped_lock lock(mutex_);
    return has_failed_once_;
}

void DeviceWatcher::run(const std::stop_token& quit) {
    std::unique_lock lock(mutex_);
    while (changed_.wait(lock, quit, [this] { return next_request_.has_value(); })) {
        const DeviceRequest request =
            std::exchange(next_request_, std::nullopt).value_or(DeviceRequest{});
        const std::stop_token stop = search_.get_token();
        log_ = {};
        lock.unlock();
        while (!survive("opening the device", [&] { keep_open(stop, request); })) {
            if (!interruptible_sleep(stop, slow_retry)) break;
        }
        backends_.stop_looking();
        lock.lock();
    }
}

void DeviceWatcher::keep_open(const std::stop_token& stop, DeviceRequest request) {
    std::chrono::milliseconds retry_interval{};
    do {
        retry_interval = quick_retry;
        std::optional<DeviceError> failure;
        try {
            const std::unique_ptr<Stream> stream = backends_.open(request);
            const StreamInfo opened = stream->info();
            watch(stop, *stream);
            insist_on(opened, request);
        } catch (const DeviceError& error) {
            failure = error;
            if (error.kind() != DeviceError::Kind::no_device) retry_interval = slow_retry;
        } catch (const std::exception& error) {
            failure.emplace(DeviceError::Kind::unusable, error.what());
        }
        const std::scoped_lock lock(mutex_);
        stream_.reset();
        if (failure) log_.cannot_open(*failure);
        has_failed_once_ = true;
    } while (interruptible_sleep(stop, retry_interval));
}

/// Returns when the stream is over or unwanted. Throws DeviceError if it never worked.
void DeviceWatcher::watch(const std::stop_token& stop, Stream& stream) {
    for (bool is_new = true; interruptible_sleep(stop, poll_interval); is_new = false) {
        std::optional<StreamEnd> end = stream.poll();
        const bool has_called = stream.info().callback->callbacks() > 0;
        const StreamInfo info = stream.info();
        if (!end && has_called) end = unless_rate_suits(info);

        const std::scoped_lock lock(mutex_);
        if (stop.stop_requested()) return;
        if (is_new) stall_detector_ = {};
        if (!end && !stall_detector_.has_given_up()) {
            stream_ = info;
            stream_has_called_ = has_called;
            continue;
        }
        // Closing the stream may take long, so the clock takes over first.
        stream_.reset();
        if (end && stall_detector_.is_flowing()) log_.ended(info, *end);
        if (stall_detector_.has_ever_flowed() || (end && !end->is_loss)) return;
        throw DeviceError(
            DeviceError::Kind::unusable,
            "no steady audio comes from " + describe(info) + (end ? ": " + end->cause : ""));
    }
}

}  // namespace ffdn
