#include "core/dsp/output_rotation.hpp"

#include <cmath>
#include <numbers>

namespace ffdn {
namespace {

constexpr double full_turn = 2 * std::numbers::pi;
/// The fastest pair turns at this multiple of the rate that was set, and the slowest at 1 over it.
constexpr double rate_spread = 1.3;
constexpr double speed_glide_seconds = 0.03;
/// In radians. The last step home, from so near, is 100 dB below the sound.
constexpr double nearly_home = 1e-5;

}  // namespace

OutputRotation::OutputRotation(std::size_t outputs, double sample_rate, BlockSize block_size)
    : block_size_(block_size),
      glide_(static_cast<double>(block_size.frames) / sample_rate / speed_glide_seconds) {
    const double block_seconds = static_cast<double>(block_size.frames) / sample_rate;
    const std::size_t pairs = outputs < 2 ? 0 : (outputs + 1) / 2;
    for (std::size_t k = 0; k < pairs; ++k) {
        // Even steps in ratio, and not in hertz, so that the pairs don't all meet again.
        const double place =
            pairs == 1 ? 0 : 2 * static_cast<double>(k) / static_cast<double>(pairs - 1) - 1;
        const double rate = std::pow(rate_spread, place);
        pairs_.push_back({2 * k, (2 * k + 1) % outputs, full_turn * rate * block_seconds});
    }
}

void OutputRotation::restart(double hz) noexcept {
    if (hz == 0 && is_home_) return;
    for (Pair& pair : pairs_) {
        pair = {pair.first, pair.second, pair.speed_per_hz, hz * pair.speed_per_hz};
    }
    is_home_ = hz == 0;
}

void OutputRotation::turn(Rows rows, double hz) noexcept {
    const float per_frame = 1 / static_cast<float>(block_size_.frames);
    bool is_nearly_home = hz == 0;
    for (Pair& pair : pairs_) {
        // A quarter of the glide is the hardest pull home that doesn't swing past it.
        const double wanted = hz > 0 ? hz * pair.speed_per_hz : -pair.angle * glide_ / 4;
        // The speed changes evenly through the block, as a step in it would be a faint click.
        const double gained = (wanted - pair.speed) * glide_;
        const auto middle = static_cast<float>(pair.angle + pair.speed / 2 + gained / 8);
        pair.angle += pair.speed + gained / 2;
        if (std::abs(pair.angle) > full_turn / 2)
            pair.angle -= std::copysign(full_turn, pair.angle);
        pair.speed += gained;

        const float cosine = std::cos(static_cast<float>(pair.angle));
        const float sine = std::sin(static_cast<float>(pair.angle));
        block_size_.kernels->turn(
            rows[pair.first], rows[pair.second],
            parabola_through(pair.cosine, std::cos(middle), cosine, per_frame),
            parabola_through(pair.sine, std::sin(middle), sine, per_frame), block_size_.frames);
        pair.cosine = cosine;
        pair.sine = sine;
        is_nearly_home &= std::abs(pair.angle) + std::abs(pair.speed) / glide_ < nearly_home;
    }
    is_home_ = false;
    if (is_nearly_home) restart(0);
}

}  // namespace ffdn
