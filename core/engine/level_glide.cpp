#include "core/engine/level_glide.hpp"

#include <cmath>

#include "core/engine/fade.hpp"

namespace ffdn {

void LevelGlide::start(double level, std::size_t frames) noexcept {
    from_power_ = power_at(position_);
    to_power_ = 1 / (level * level);
    frames_ = frames;
    position_ = 0;
    is_row_final_ = false;
}

double LevelGlide::power_at(std::size_t frame) const noexcept {
    if (frame >= frames_) return to_power_;
    const double progress = static_cast<double>(frame) / static_cast<double>(frames_);
    return from_power_ + (to_power_ - from_power_) * smootherstep(progress);
}

void LevelGlide::apply(Rows rows, Pace pace) noexcept {
    if (!is_row_final_) {
        is_row_final_ = position_ >= frames_;
        for (std::size_t n = 0; n < pace.frames; ++n) {
            row_[n] = 1 / std::sqrt(static_cast<float>(power_at(position_++)));
        }
    } else if (to_power_ == 1) {
        return;
    }
    pace.run->envelope(rows, rows, row_.data(), pace.frames);
}

}  // namespace ffdn
