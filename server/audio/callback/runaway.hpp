// Notices when a stream has lost its device. RtAudio then goes on calling back as fast as it can,
// and at real-time priority only that thread itself can be sure to end it. For the audio thread.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

namespace ffdn {

class RunawayDetector {
public:
    /// `block_ticks` is how long a callback's frames should last.
    RunawayDetector(double block_ticks, double ticks_per_second)
        // A healthy stream starts with a burst that fills its buffers, so look well beyond that.
        : window_(
              std::max<std::size_t>(64, static_cast<std::size_t>(ticks_per_second / block_ticks))),
          least_ticks_(static_cast<std::int64_t>(static_cast<double>(window_) * block_ticks / 2)) {}

    /// Call it in every callback. `faulted` is whether the last transfer failed, other than by an
    /// xrun: that tells when heavy processing slows the loop to a plausible pace.
    bool has_run_away(std::int64_t now_ticks, bool faulted) noexcept {
        faults_in_a_row_ = faulted ? faults_in_a_row_ + 1 : 0;
        if (faults_in_a_row_ >= most_faults_in_a_row) return true;

        const std::size_t callback = callbacks_++;
        if (callback % window_ != 0) return false;
        const bool too_fast = callback > 0 && now_ticks - window_start_ < least_ticks_;
        window_start_ = now_ticks;
        return too_fast;
    }

private:
    static constexpr int most_faults_in_a_row = 32;

    std::size_t window_;
    std::int64_t least_ticks_;
    std::size_t callbacks_ = 0;
    std::int64_t window_start_ = 0;
    int faults_in_a_row_ = 0;
};

}  // namespace ffdn
