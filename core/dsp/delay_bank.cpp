#include "core/dsp/delay_bank.hpp"

#include <algorithm>

namespace ffdn {
namespace {

std::size_t room_for(std::span<const int> longest_delays) {
    std::size_t size = 0;
    for (const int delay : longest_delays) size += round_up(delay, most_frames) + most_frames;
    return size;
}

}  // namespace

DelayBank::DelayBank(std::span<const int> longest_delays, BlockSize block_size)
    : block_size_(block_size),
      lines_(longest_delays.size()),
      size_(room_for(longest_delays)),
      samples_(most_frames + size_),
      heads_(round_up(lines_, widest_vector), ring()),
      laps_(heads_.size(), static_cast<std::intptr_t>((size_ - block_size.frames) * sizeof(float))),
      next_at_seam_(lines_ - 1) {
    for (std::size_t line = 0; line < lines_; ++line) {
        heads_[line] += room_for(longest_delays.first(line + 1)) - most_frames;
    }
}

void DelayBank::mirror_end() noexcept {
    std::copy_n(ring() + size_ - block_size_.frames, block_size_.frames,
                ring() - block_size_.frames);
    next_at_seam_ = (next_at_seam_ == 0 ? lines_ : next_at_seam_) - 1;
}

Taps::Taps(std::span<const int> delays)
    : lines_(delays.size()),
      delay_bytes_(round_up(lines_, widest_vector)),
      places_(delay_bytes_.size()) {
    for (std::size_t line = 0; line < lines_; ++line) {
        delay_bytes_[line] = static_cast<std::intptr_t>(delays[line] * sizeof(float));
    }
}

Rows DelayLines::pass(Rows in) noexcept {
    bank_.advance();
    bank_.write(in);
    return taps_.read(bank_);
}

}  // namespace ffdn
