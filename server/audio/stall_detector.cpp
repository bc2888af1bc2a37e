#include "server/audio/stall_detector.hpp"

#include <utility>

namespace ffdn {
namespace {

/// Longer than the watcher's own patience, so that it speaks first whenever it can.
constexpr double seconds_without_callbacks = 1.5;

}  // namespace

std::optional<StreamInfo> StallDetector::unless_stalled(std::optional<StreamInfo> stream,
                                                        std::chrono::milliseconds interval) {
    const std::uint64_t callbacks = stream ? stream->callback->callbacks() : 0;
    if (std::exchange(callbacks_, callbacks) != callbacks || !stream) {
        silence_ = {};
        if (std::exchange(is_stalled_, false) && stream) {
            log::info("audio is running on ", describe(*stream));
        }
        return stream;
    }
    silence_ += interval;
    const double block_seconds = static_cast<double>(stream->block) / stream->sample_rate;
    const std::chrono::duration<double> patience(seconds_without_callbacks + 3 * block_seconds);
    if (silence_ < patience) return stream;
    if (!std::exchange(is_stalled_, true)) log_.ended(*stream, {"its callbacks stopped"});
    return std::nullopt;
}

}  // namespace ffdn
