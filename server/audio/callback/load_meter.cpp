#include "server/audio/callback/load_meter.hpp"

#include <algorithm>

namespace ffdn {

void LoadMeter::count(std::size_t frames, std::int64_t busy_ticks, unsigned xruns) noexcept {
    xruns_ += xruns;
    if (frames == 0) return;
    busy_ticks_ += busy_ticks;
    frames_ += frames;
    const float ticks_per_frame = static_cast<float>(busy_ticks) / static_cast<float>(frames);
    if (ticks_per_frame > most_ticks_per_frame_) most_ticks_per_frame_ = ticks_per_frame;
}

void LoadMeter::update(double ticks_per_frame) {
    const std::uint64_t frames = frames_ - frames_at_update_;
    frames_at_update_ += frames;
    const auto busy = static_cast<double>(busy_ticks_.exchange(0));
    const double available = static_cast<double>(frames) * ticks_per_frame;
    load_ = frames == 0 ? 0 : std::clamp(busy / available, 0.0, 1.0);

    const double peak = most_ticks_per_frame_.exchange(0) / ticks_per_frame;
    peaks_[updates_++ % peak_memory] = std::clamp(peak, load_, 1.0);
}

double LoadMeter::load_peak() const { return std::ranges::max(peaks_); }

}  // namespace ffdn
