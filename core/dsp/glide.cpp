#include "core/dsp/glide.hpp"

#include <algorithm>

namespace ffdn {

void Glide::start(std::span<const float> gains) noexcept {
    gains_[0] = reached_;
    steps_ = std::min(gains.size(), most_steps);
    std::copy_n(gains.begin(), steps_, gains_.begin() + 1);
    step_ = 0;
    position_ = 0;
}

void Glide::skip_to_end() noexcept {
    step_ = steps_;
    reached_ = gains_[steps_];
}

Rows Glide::apply(Rows in, Rows out, const FadeTable& fades, BlockSize block_size) noexcept {
    if (step_ == steps_) {
        if (reached_ == 1) return in;
        row_.set(reached_, reached_, {}, block_size.frames);
    } else {
        row_.set(gains_[step_], gains_[step_ + 1], fades.at(position_), block_size.frames);
        position_ += block_size.frames;
        const Fade next = fades.at(position_);
        reached_ = gains_[step_] * *next.out + gains_[step_ + 1] * *next.in;
        if (position_ == fades.frames()) {
            position_ = 0;
            ++step_;
        }
    }
    block_size.kernels->envelope(in, out, row_.data(), block_size.frames);
    return out;
}

}  // namespace ffdn
