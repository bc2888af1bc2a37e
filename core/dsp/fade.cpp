#include "core/dsp/fade.hpp"

namespace ffdn {

std::size_t FadeTable::frames_at(double sample_rate) {
    return round_up(static_cast<std::size_t>(fade_seconds * sample_rate), most_frames);
}

FadeTable::FadeTable(double sample_rate)
    : frames_(frames_at(sample_rate)),
      in_(frames_ + most_frames, 1),
      out_(frames_ + most_frames, 0) {
    for (std::size_t n = 0; n < frames_; ++n) {
        const double weight = smootherstep(static_cast<double>(n) / static_cast<double>(frames_));
        in_[n] = static_cast<float>(weight);
        out_[n] = static_cast<float>(1 - weight);
    }
}

void GainRow::set(float from, float to, Fade fade, std::size_t frames) noexcept {
    if (fade.is_running() && from != to) {
        for (std::size_t n = 0; n < frames; ++n) row_[n] = from * fade.out[n] + to * fade.in[n];
        is_steady_ = false;
    } else if (!stays_at(to)) {
        row_.fill(to);
        is_steady_ = true;
    }
}

bool SmoothedGain::move(float target, bool may_jump, const FadeTable& fades,
                        std::size_t frames) noexcept {
    if (may_jump) position_ = 0;
    if (position_ == 0) {
        from_ = may_jump ? target : to_;
        to_ = target;
    }
    row_.set(from_, to_, fades.at(position_), frames);
    if (from_ != to_) position_ = (position_ + frames) % fades.frames();
    return to_ == target;
}

}  // namespace ffdn
