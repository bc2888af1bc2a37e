#include "server/audio/watcher/device_log.hpp"

#include <utility>

#include "server/audio/backends/priority.hpp"

namespace ffdn {
namespace {

constexpr int most_losses_told = 10;
constexpr std::size_t most_problems_told = 8;
constexpr std::chrono::minutes steady_after{1};
constexpr const char* meanwhile =
    ". The built-in clock drives the engine, so control works but nothing is heard, "
    "and ffdnd keeps trying";

std::string quoted_or(const std::string& name, const char* otherwise) {
    return name.empty() ? otherwise : "'" + name + "'";
}

}  // namespace

std::string describe(const StreamInfo& stream) {
    const std::string devices =
        stream.output.empty() ? "with ports for you to connect"
                              : quoted_or(stream.input, "no input") + " to '" + stream.output + "'";
    return std::string(stream.api.title) + ", " + devices + ", " +
           std::to_string(stream.sample_rate) + " Hz, blocks of " + std::to_string(stream.block);
}

void DeviceLog::running(const StreamInfo& stream) {
    running_since_ = std::chrono::steady_clock::now();
    rate_told_ = stream.sample_rate;
    block_told_ = stream.block;
    if (losses_ <= most_losses_told) problems_told_.clear();
    log::write(unless_flapping(log::Level::info), "audio is running on ", describe(stream));

    const bool realtime = stream.callback->has_realtime_priority();
    const std::string priority =
        realtime ? "the audio thread has real-time priority"
                 : "the audio thread has no real-time priority, so a busy machine will cause "
                   "dropouts. To get it, " +
                       how_to_get_priority(stream.api);
    if (std::exchange(priority_told_, priority) != priority) {
        log::write(realtime ? log::Level::info : log::Level::warning, priority);
    }
}

void DeviceLog::ended(const StreamInfo& stream, const StreamEnd& end) {
    if (!end.is_loss) {
        log::info("opening ", stream.api.title, " again, because ", end.cause);
        return;
    }
    if (++losses_ == most_losses_told + 1) {
        log::warning(
            "the sound device keeps failing; no more is logged until it has run for a "
            "minute");
    }
    log::write(unless_flapping(log::Level::warning), "lost ",
               quoted_or(stream.output, "the connection"), " on ", stream.api.title, ": ",
               end.cause, meanwhile);
    clock_told_ = true;
}

void DeviceLog::cannot_open(const DeviceError& error) {
    const bool absent = error.kind() == DeviceError::Kind::no_device;
    if (absent && clock_told_) return;
    if (problems_told_.size() >= most_problems_told) return;
    if (!problems_told_.insert(error.what()).second) return;

    log::write(absent || losses_ > 0 ? log::Level::warning : log::Level::error, error.what(),
               std::exchange(clock_told_, true) ? "" : meanwhile);
    if (absent) {
        log::info(
            "for sound, plug in a sound card or start JACK, PipeWire or PulseAudio; 'ffdnd "
            "--list-devices' shows what it can see. With none, 'ffdn render IN.wav OUT.wav' "
            "reverberates a file");
    }
}

void DeviceLog::still_running(const StreamInfo& stream) {
    if (stream.sample_rate != rate_told_ || stream.block != block_told_) {
        rate_told_ = stream.sample_rate;
        block_told_ = stream.block;
        log::info(stream.api.title, " has changed to ", rate_told_, " Hz, blocks of ", block_told_);
    }
    if (losses_ == 0 || std::chrono::steady_clock::now() - running_since_ < steady_after) return;
    if (std::exchange(losses_, 0) > most_losses_told) log::info("the sound device is steady again");
}

log::Level DeviceLog::unless_flapping(log::Level level) const {
    return losses_ > most_losses_told ? log::Level::debug : level;
}

}  // namespace ffdn
