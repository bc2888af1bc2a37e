#include "core/planning/level_correction.hpp"

#include <algorithm>
#include <cmath>

#include "core/design/power_after_switch.hpp"
#include "core/dsp/glide.hpp"

namespace ffdn {
namespace {

/// 72 dB.
constexpr double furthest_gain = 4096;
/// 1.5 dB.
constexpr double unsteady_ratio = 1.41;

}  // namespace

std::shared_ptr<const Levelling> LevelCorrection::plan_switch(const Network& before,
                                                              const Network& after,
                                                              std::size_t reach_frames) {
    const std::size_t step_frames = FadeTable::frames_at(after.sample_rate);
    const std::vector<double> powers =
        power_after_switch(before.feedback, after, step_frames, Glide::most_steps);
    const double lasting = powers.back();
    const double final_gain = output_gain_ / std::sqrt(lasting);

    Levelling levelling;
    for (const double power : powers) {
        // While a long matrix fills, there may be next to nothing to turn up.
        const double gain = output_gain_ / std::sqrt(std::max(power, std::min(1.0, lasting) / 4));
        levelling.output_gains.push_back(static_cast<float>(gain));
        levelling.input_gains.push_back(static_cast<float>(1 / std::max(gain, final_gain)));
        if (std::max(power / lasting, lasting / power) > unsteady_ratio) {
            unsteady_frames_ = (levelling.output_gains.size() + 1) * step_frames;
        }
    }
    if (lasting < 1) {
        louder_sound_frames_ = std::max(louder_sound_frames_, unsteady_frames_ + reach_frames);
    }
    output_gain_ = final_gain;
    return std::make_shared<const Levelling>(std::move(levelling));
}

void LevelCorrection::elapse(std::size_t frames) {
    unsteady_frames_ -= std::min(unsteady_frames_, frames);
    louder_sound_frames_ -= std::min(louder_sound_frames_, frames);
}

bool LevelCorrection::has_wandered_too_far() const {
    return output_gain_ > furthest_gain || output_gain_ < 1 / furthest_gain;
}

}  // namespace ffdn
