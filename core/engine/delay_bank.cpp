#include "core/engine/delay_bank.hpp"

#include <algorithm>

namespace ffdn {
namespace {

/// Spaces the heads out, and returns the room that all the lines take.
std::int32_t lay_out(std::span<const int> longest_delays, std::vector<std::int32_t>& heads) {
    std::size_t size = 0;
    for (std::size_t line = 0; line < longest_delays.size(); ++line) {
        size += round_up(longest_delays[line], most_frames);
        heads[line] = static_cast<std::int32_t>(size);
        size += most_frames;
    }
    return static_cast<std::int32_t>(size);
}

}  // namespace

DelayBank::DelayBank(std::span<const int> longest_delays, Pace pace)
    : pace_(pace),
      lines_(longest_delays.size()),
      heads_(round_up(lines_, widest_vector)),
      size_(lay_out(longest_delays, heads_)),
      laps_(heads_.size(), size_ - static_cast<std::int32_t>(pace.frames)),
      samples_(most_frames + size_) {}

void DelayBank::advance() noexcept {
    const auto frames = static_cast<std::int32_t>(pace_.frames);
    std::copy_n(ring() + size_ - frames, frames, ring() - frames);
    pace_.run->locate(heads_.data(), laps_.data(), heads_.data(), heads_.size(), frames, size_);
}

Taps::Taps(std::span<const int> delays)
    : lines_(delays.size()),
      delays_(delays.begin(), delays.end()),
      places_(round_up(lines_, widest_vector)) {
    delays_.resize(places_.size());
}

Rows Taps::read(DelayBank& bank) noexcept {
    bank.pace_.run->locate(bank.heads_.data(), delays_.data(), places_.data(), places_.size(),
                           static_cast<std::int32_t>(bank.pace_.frames), bank.size_);
    return {bank.ring(), places_.data(), lines_};
}

Rows DelayLines::pass(Rows in) noexcept {
    bank_.advance();
    bank_.write(in);
    return taps_.read(bank_);
}

}  // namespace ffdn
