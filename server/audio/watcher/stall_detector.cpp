#include "server/audio/watcher/stall_detector.hpp"

#include <algorithm>
#include <utility>

namespace ffdn {
namespace {

constexpr double seconds_to_start = 2.5;
constexpr double seconds_to_stall = 1;
/// After this, a stream that might have gone on by itself is opened again all the same.
constexpr double seconds_to_thaw = 10;

}  // namespace

void StallDetector::look(const StreamInfo& stream, std::uint64_t callbacks,
                         std::chrono::milliseconds interval) {
    if (has_given_up_) return;
    if (std::exchange(callbacks_, callbacks) != callbacks) {
        silence_ = {};
        good_looks_ = std::min(good_looks_ + 1, looks_to_trust);
        has_ever_flowed_ |= is_flowing();
        return;
    }
    silence_ += interval;
    const double patience = is_flowing()       ? seconds_to_stall
                            : has_ever_flowed_ ? seconds_to_thaw
                                               : seconds_to_start;
    const double block_seconds = static_cast<double>(stream.block) / stream.sample_rate;
    if (silence_ < std::chrono::duration<double>(patience + 3 * block_seconds)) return;
    has_given_up_ = !is_flowing() || !stream.outlasts_a_stall;
    good_looks_ = 0;
    silence_ = {};
}

}  // namespace ffdn
