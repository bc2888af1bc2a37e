#include "server/audio/keeper.hpp"

#include <algorithm>
#include <memory>
#include <utility>

#include "server/audio/nap.hpp"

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
std::unique_ptr<Stream> open_first(const DeviceWish& wish) {
    const bool automatic = wish.audio.api == "auto";
    std::string unmatched;
    for (const Api& api : all_apis) {
        if (!automatic && wish.audio.api != api.key) continue;
        try {
            return std::make_unique<Stream>(api, wish);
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
        : stop_(stop), stream_(stream), facts_(stream.facts()), seen_(facts_.dock->callbacks()) {}

    /// Waits for the next callback, for so long and three blocks more.
    bool beats_within(double seconds) {
        const double patience =
            seconds + 3.0 * static_cast<double>(facts_.block) / facts_.sample_rate;
        for (int look = 0; look < patience * looks_per_second; ++look) {
            if (!nap(stop_, look_interval) || stream_.has_ended()) return false;
            const std::uint64_t callbacks = facts_.dock->callbacks();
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
    StreamFacts facts_;
    std::uint64_t seen_;
};

}  // namespace

Keeper::Keeper() : thread_([this](const std::stop_token& quit) { run(quit); }) {}

Keeper::~Keeper() { look_for(std::nullopt); }

void Keeper::look_for(const std::optional<DeviceWish>& wish) {
    const std::scoped_lock lock(mutex_);
    std::exchange(search_, {}).request_stop();
    next_wish_ = wish;
    stream_.reset();
    changed_.notify_all();
}

std::optional<StreamFacts> Keeper::stream() const {
    const std::scoped_lock lock(mutex_);
    return stream_;
}

bool Keeper::wait_for_first_attempt(std::chrono::milliseconds patience) {
    std::unique_lock lock(mutex_);
    return changed_.wait_for(lock, patience, [this] { return attempted_; });
}

void Keeper::publish(const std::stop_token& stop, const std::optional<StreamFacts>& stream) {
    const std::scoped_lock lock(mutex_);
    if (stop.stop_requested()) return;
    stream_ = stream;
    attempted_ = true;
    changed_.notify_all();
}

void Keeper::run(const std::stop_token& quit) {
    std::unique_lock lock(mutex_);
    while (changed_.wait(lock, quit, [this] { return next_wish_.has_value(); })) {
        const DeviceWish wish = std::exchange(next_wish_, std::nullopt).value_or(DeviceWish{});
        const std::stop_token stop = search_.get_token();
        lock.unlock();
        keep(stop, wish);
        lock.lock();
    }
}

void Keeper::keep(const std::stop_token& stop, DeviceWish wish) {
    DeviceLog device_log;
    std::chrono::milliseconds retry_interval{};
    do {
        retry_interval = quick_retry;
        try {
            const std::unique_ptr<Stream> stream = open_first(wish);
            const StreamFacts facts = stream->facts();
            if (watch(stop, *stream, device_log)) {
                // Falling back to whatever is left could send a PA's reverb to a laptop's speakers.
                wish.audio.api = facts.api.key;
                wish.audio.input = facts.input;
                wish.audio.output = facts.output;
                wish.exact_names = true;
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
    } while (nap(stop, retry_interval));
}

/// Returns when the stream is dead or unwanted, and says whether it ever worked.
bool Keeper::watch(const std::stop_token& stop, Stream& stream, DeviceLog& device_log) {
    Heartbeat heart(stop, stream);
    // A JACK server that was only frozen goes on, with the connections that the user made.
    // Elsewhere a pause would stay in the buffers, as latency.
    const bool may_resume = stream.facts().api == jack_api;
    bool has_worked = false;
    bool works = heart.settles_within(2.5);
    do {
        if (works) {
            has_worked = true;
            const StreamFacts facts = stream.facts();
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
