#include "server/audio/callback/load_meter.hpp"

#include <algorithm>

#include "server/audio/callback/rest_rule.hpp"

namespace ffdn {

void LoadMeter::count(const CallbackReport& callback) noexcept {
    if (callback.frames > 0) count_time(callback);
    // Last, so that whoever sees an xrun also sees the peak that caused it.
    xruns_ += callback.xruns;
}

void LoadMeter::count_time(const CallbackReport& callback) noexcept {
    frames_ += callback.frames;
    busy_ticks_ += callback.busy_ticks;
    processed_frames_ += callback.frames - callback.rested_frames;
    if (callback.rested_frames > 0) has_rested_ = true;
    const float ticks_per_frame =
        static_cast<float>(callback.elapsed_ticks) / static_cast<float>(callback.frames);
    if (ticks_per_frame > most_ticks_per_frame_) most_ticks_per_frame_ = ticks_per_frame;
}

bool LoadMeter::update(double ticks_per_frame) {
    const std::uint64_t frames = processed_frames_.exchange(0);
    if (frames > 0) {
        const auto busy = static_cast<double>(busy_ticks_.exchange(0));
        load_ = busy / (static_cast<double>(frames) * ticks_per_frame);
        is_behind_ = has_rested_.exchange(false) || load_ > RestRule::largest_load;
    } else if (!is_behind_) {
        load_ = 0;
    }

    const double peak = most_ticks_per_frame_.exchange(0) / ticks_per_frame;
    peaks_[updates_++ % peak_memory] = std::max(load_, std::min(peak, 1.0));
    return frames > 0;
}

double LoadMeter::load_peak(double ticks_per_frame) const {
    return std::max(std::ranges::max(peaks_),
                    std::min(most_ticks_per_frame_ / ticks_per_frame, 1.0));
}

}  // namespace ffdn
