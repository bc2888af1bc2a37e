#include "server/audio/watcher/device_watcher.hpp"

#include <algorithm>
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
// Time is counted in looks, so a daemon that was itself suspended doesn't blame the device.
constexpr auto look_interval = 50ms;
constexpr int looks_per_second = 1s / look_interval;
constexpr int looks_to_trust = 2;

constexpr double seconds_to_start = 2.5;
constexpr double seconds_to_stall = 1;
/// After this, a stream that might have gone on by itself is opened again all the same.
constexpr double seconds_to_thaw = 10;

/// Follows a stream's callbacks, which are the only evidence that it works.
class Heartbeat {
public:
    Heartbeat(const std::stop_token& stop, Stream& stream)
        : stop_(stop), stream_(stream), info_(stream.info()), seen_(info_.callback->callbacks()) {}

    /// Waits for the next callback, for so long and three blocks more.
    bool beats_within(double seconds) {
        const double patience =
            seconds + 3.0 * static_cast<double>(info_.block) / info_.sample_rate;
        for (int look = 0; !end_ && look < patience * looks_per_second; ++look) {
            if (!interruptible_sleep(stop_, look_interval)) break;
            end_ = stream_.poll();
            const std::uint64_t callbacks = info_.callback->callbacks();
            if (!end_ && std::exchange(seen_, callbacks) != callbacks) return take_info();
        }
        return false;
    }

    bool settles_within(double seconds) {
        for (int look = 0; look < looks_to_trust; ++look) {
            if (!beats_within(seconds)) return false;
        }
        return true;
    }

    /// As of the last callback that was seen.
    [[nodiscard]] const StreamInfo& info() const { return info_; }
    [[nodiscard]] const std::optional<StreamEnd>& end() const { return end_; }

private:
    bool take_info() {
        info_ = stream_.info();
        if (info_.sample_rate < lowest_sample_rate || info_.sample_rate > highest_sample_rate) {
            end_ = StreamEnd{"it runs at " + std::to_string(info_.sample_rate) +
                             " Hz, and the engine takes 8000 to 192000"};
        }
        return !end_;
    }

    std::stop_token stop_;
    Stream& stream_;
    StreamInfo info_;
    std::uint64_t seen_;
    std::optional<StreamEnd> end_;
};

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

std::optional<StreamInfo> DeviceWatcher::stream() const {
    const std::scoped_lock lock(mutex_);
    return stream_;
}

bool DeviceWatcher::wait_for_first_attempt(std::chrono::milliseconds patience) {
    std::unique_lock lock(mutex_);
    return changed_.wait_for(lock, patience, [this] { return attempted_; });
}

void DeviceWatcher::publish(const std::stop_token& stop, const std::optional<StreamInfo>& stream) {
    const std::scoped_lock lock(mutex_);
    if (stop.stop_requested()) return;
    stream_ = stream;
    attempted_ = true;
    changed_.notify_all();
}

void DeviceWatcher::run(const std::stop_token& quit) {
    std::unique_lock lock(mutex_);
    while (changed_.wait(lock, quit, [this] { return next_request_.has_value(); })) {
        const DeviceRequest request =
            std::exchange(next_request_, std::nullopt).value_or(DeviceRequest{});
        const std::stop_token stop = search_.get_token();
        lock.unlock();
        while (!survive("opening the device", [&] { keep_open(stop, request); })) {
            if (!interruptible_sleep(stop, slow_retry)) break;
        }
        lock.lock();
    }
}

void DeviceWatcher::keep_open(const std::stop_token& stop, DeviceRequest request) {
    DeviceLog device_log;
    std::chrono::milliseconds retry_interval{};
    do {
        retry_interval = quick_retry;
        try {
            const std::unique_ptr<Stream> stream = backends_.open(request);
            const StreamInfo opened = stream->info();
            watch(stop, *stream, device_log);
            insist_on(opened, request);
        } catch (const DeviceError& error) {
            device_log.cannot_open(error);
            if (error.kind() != DeviceError::Kind::no_device) retry_interval = slow_retry;
        } catch (const std::exception& error) {
            device_log.cannot_open({DeviceError::Kind::unusable, error.what()});
        }
        publish(stop, std::nullopt);
    } while (interruptible_sleep(stop, retry_interval));
}

/// Returns when the stream is over or unwanted. Throws DeviceError if it never worked.
void DeviceWatcher::watch(const std::stop_token& stop, Stream& stream, DeviceLog& device_log) {
    Heartbeat heart(stop, stream);
    if (!heart.settles_within(seconds_to_start)) {
        if (stop.stop_requested() || (heart.end() && !heart.end()->is_loss)) return;
        throw DeviceError(DeviceError::Kind::unusable,
                          "no steady audio comes from " + describe(heart.info()) +
                              (heart.end() ? ": " + heart.end()->cause : ""));
    }
    do {
        device_log.running(heart.info());
        do {
            publish(stop, heart.info());
            device_log.still_running(heart.info());
        } while (heart.beats_within(seconds_to_stall));
        if (stop.stop_requested()) return;
        publish(stop, std::nullopt);
        device_log.ended(heart.info(), heart.end().value_or(StreamEnd{"its callbacks stopped"}));
    } while (stream.outlasts_a_stall() && heart.settles_within(seconds_to_thaw));
}

}  // namespace ffdn
