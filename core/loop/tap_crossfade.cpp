#include "core/loop/tap_crossfade.hpp"

#include <algorithm>

namespace ffdn {
namespace {

/// The exact weight of the difference is √(w(1 − w)), which starts too sharply not to click. This
/// multiple of w(1 − w) has the same energy over the whole fade.
constexpr double difference_weight = 2.328;
/// Where neighbours decay very differently, the weaker one isn't flooded with the other's sound.
constexpr double largest_gain_ratio = 2;

}  // namespace

Rows TapCrossfade::with_difference(const Program& before, Rows lines_before, const Program& now,
                                   Rows lines, Fade fade) noexcept {
    // A mode that one fade favours, the next one weakens.
    if (fade.in[0] == 0) sign_ = -sign_;

    std::array<float*, most_lines> old_taps;
    std::array<float*, most_lines> new_taps;
    LineGains old_weights;
    LineGains new_weights;
    for (std::size_t line = 0; line < lines.count; ++line) {
        const std::size_t neighbour = std::min(line ^ 1U, lines.count - 1);
        old_taps[line] = lines_before[neighbour];
        new_taps[line] = lines[neighbour];
        // Each tap needs its own delay's loss, but is about to be given this line's.
        const double old_gain = before.main_gains[neighbour];
        const double new_gain = now.main_gains[neighbour];
        const double line_gain = std::max(
            {now.main_gains[line], std::max(old_gain, new_gain) / largest_gain_ratio, 1e-30});
        // With opposite signs, a pair of lines turns into each other as in a rotation.
        const double weight = (line % 2 == 0 ? sign_ : -sign_) * difference_weight / line_gain;
        old_weights[line] = static_cast<float>(-weight * old_gain);
        new_weights[line] = static_cast<float>(weight * new_gain);
    }

    const Rows out = lines_.rows();
    block_size_.kernels->inject({old_taps.data(), lines.count}, out, old_weights.data(),
                                {new_taps.data(), lines.count}, new_weights.data(),
                                block_size_.frames);
    block_size_.kernels->envelope(out, out, fade.out, block_size_.frames);
    block_size_.kernels->add(lines, out, block_size_.frames);
    return out;
}

}  // namespace ffdn
