#include "core/dsp/modulation_lfo.hpp"

#include <cmath>
#include <numbers>

namespace ffdn {
namespace {

constexpr double whole_turn = 2 * std::numbers::pi;
constexpr double glide_samples = 8192;

}  // namespace

ModulationLfo::ModulationLfo(std::size_t pairs) : phases_(pairs), block_(pairs) {
    for (std::size_t pair = 0; pair < pairs; ++pair) {
        phases_[pair] = whole_turn * std::fmod(static_cast<double>(pair) * std::numbers::phi, 1.0);
    }
}

void ModulationLfo::advance(double radians_per_sample, std::size_t frames) noexcept {
    const auto length = static_cast<double>(frames);
    if (radians_per_sample_ == 0) radians_per_sample_ = radians_per_sample;
    radians_per_sample_ += (radians_per_sample - radians_per_sample_) * length / glide_samples;

    for (std::size_t pair = 0; pair < phases_.size(); ++pair) {
        // The pairs run up to a quarter fast or slow, so the movement never repeats.
        const double place =
            (static_cast<double>(pair) + 0.5) / static_cast<double>(phases_.size());
        const double rate = radians_per_sample_ * (0.75 + 0.5 * place * (0.9 + 0.1 * place));
        const auto w = static_cast<float>(rate);
        const float sine = std::sin(static_cast<float>(phases_[pair]));
        const float cosine = std::cos(static_cast<float>(phases_[pair]));
        block_[pair] = {sine, cosine * w, -sine * w * w / 2, -cosine * w * w * w / 6};
        phases_[pair] += rate * length;
        if (phases_[pair] > std::numbers::pi) phases_[pair] -= whole_turn;
    }
}

}  // namespace ffdn
