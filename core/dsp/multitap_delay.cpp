#include "core/dsp/multitap_delay.hpp"

#include <algorithm>

namespace ffdn {

SparseTaps::SparseTaps(const SparseFir& fir) {
    for (const std::vector<PairTap>& pair : fir) {
        RingTaps& taps = pairs_.emplace_back();
        for (const auto& [input, delay, gains] : pair) {
            taps.gains.push_back({static_cast<float>(gains[0]), static_cast<float>(gains[1])});
            taps.rings.push_back(static_cast<std::int32_t>(input));
            taps.delays.push_back(static_cast<std::int32_t>(delay));
        }
        for (auto* numbers : {&taps.rings, &taps.delays, &taps.offsets}) {
            numbers->resize(round_up(pair.size(), widest_vector));
        }
    }
}

MultitapDelay::MultitapDelay(std::size_t rows, std::size_t longest_delay, BlockSize block_size)
    : block_size_(block_size),
      length_(round_up(longest_delay, most_frames) + most_frames),
      samples_(rows * (length_ + most_frames)),
      heads_(rows) {}

Rows MultitapDelay::advance() noexcept {
    position_ += block_size_.frames;
    if (position_ == length_) position_ = 0;
    for (std::size_t row = 0; row < heads_.size(); ++row) {
        heads_[row] = samples_.data() + row * (length_ + most_frames) + position_;
    }
    return {heads_.data(), heads_.size()};
}

void MultitapDelay::read(SparseTaps& taps, Rows out) noexcept {
    if (position_ == 0) {
        for (float* head : heads_) std::copy_n(head, block_size_.frames, head + length_);
    }
    const Rings rings{samples_.data(), static_cast<std::int32_t>(length_),
                      static_cast<std::int32_t>(position_)};
    for (std::size_t pair = 0; pair < taps.pairs_.size(); ++pair) {
        block_size_.kernels->sparse_fir(rings, taps.pairs_[pair], out.starts + 2 * pair,
                                        block_size_.frames);
    }
}

}  // namespace ffdn
