#include "server/audio/device_watcher.hpp"

#include <algorithm>
#include <memory>
#include <utility>

#include "server/audio/interruptible_sleep.hpp"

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

/// Under `auto`, an API whose device can't be used ends the search: its server holds the card.
std::unique_ptr<Stream> open_first(const DeviceRequest& request) {
    const bool automatic = request.audio.api == "auto";
    std::string unmatched;
    for (const Api& api : all_apis) {
        if (!automatic && request.audio.api != api.key) continue;
        try {
            return std::make_unique<Stream>(api, request);
        } catch (const DeviceError& error) {
            if (!automatic || error.kind() == DeviceError::Kind::unusable) throw;
            if (error.kind() == DeviceError::Kind::no_device) continue;
            unmatched += (unmatched.empty() ? "" : ". ") + std::string(error.what());
        }
    }
    if (!unmatched.empty()) throw DeviceError(DeviceError::Kind::no_such_name, unmatched);
    throw DeviceError(DeviceError::Kind::no_device, "no sound device on JACK, PulseAudio or ALSA");
}

/// Follows a stream's callbacks, which are the only evidence that it works.
class Heartbeat {
public:
    Heartbeat(const std::stop_token& stop, const Stream& stream)
        : stop_(stop),
          stream_(stream),
          facts_(stream.facts()),
          seen_(facts_.audio_callback->callbacks()) {}

    /// Waits for the next callback, for so long and three blocks more.
    bool beats_within(double seconds) {
        const double patience =
            seconds + 3.0 * static_cast<double>(facts_.block) / facts_.sample_rate;
        for (int look = 0; look < patience * looks_per_second; ++look) {
            if (!interruptible_sleep(stop_, look_interval) || stream_.has_ended()) return false;
            const std::uint64_t callbacks = facts_.audio_callback->callbacks();
            if (std::exchange(seen_, callbacks) != callbacks) return true;
        }
        return false;
    }

    bool settles_within(double seconds) {
        for (int look = 0; look < looks_to_trust; ++look) {
            if (!beats_within(seconds)) return false;
        }
        return true;
    }

private:
    std::stop_token stop_;
    const Stream& stream_;
    StreamInfo facts_;
    std::uint64_t seen_;
};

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
        keep(stop, request);
        lock.lock();
    }
}

void DeviceWatcher::keep(const std::stop_token& stop, DeviceRequest request) {
    DeviceLog device_log;
    std::chrono::milliseconds retry_interval{};
    do {
        retry_interval = quick_retry;
        try {
            const std::unique_ptr<Stream> stream = open_first(request);
            const StreamInfo facts = stream->facts();
            if (watch(stop, *stream, device_log)) {
                // Falling back to whatever is left could send a PA's reverb to a laptop's speakers.
                request.audio.api = facts.api.key;
                request.audio.input = facts.input;
                request.audio.output = facts.output;
                request.exact_names = true;
            } else if (!stop.stop_requested()) {
                throw DeviceError(DeviceError::Kind::unusable,
                                  "no steady audio comes from " + describe(facts));
            }
        } catch (const DeviceError& error) {
            device_log.cannot_open(error);
            if (error.kind() != DeviceError::Kind::no_device) retry_interval = slow_retry;
        } catch (const std::exception& error) {
            device_log.cannot_open({DeviceError::Kind::unusable, error.what()});
        }
        publish(stop, std::nullopt);
    } while (interruptible_sleep(stop, retry_interval));
}

/// Returns when the stream is dead or unwanted, and says whether it ever worked.
bool DeviceWatcher::watch(const std::stop_token& stop, Stream& stream, DeviceLog& device_log) {
    Heartbeat heart(stop, stream);
    // A JACK server that was only frozen goes on, with the connections that the user made.
    // Elsewhere a pause would stay in the buffers, as latency.
    const bool may_resume = stream.facts().api == jack_api;
    bool has_worked = false;
    bool works = heart.settles_within(2.5);
    do {
        if (works) {
            has_worked = true;
            const StreamInfo facts = stream.facts();
            device_log.running(facts);
            publish(stop, facts);
            while (heart.beats_within(1)) device_log.still_running();
            if (stop.stop_requested()) break;
            publish(stop, std::nullopt);
            device_log.lost(facts, stream.cause_of_silence());
        }
        stream.wait_for_server();
        works = may_resume && heart.settles_within(0.4);
    } while (works);
    return has_worked;
}

}  // namespace ffdn
