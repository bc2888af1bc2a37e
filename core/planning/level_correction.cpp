#include "core/planning/level_correction.hpp"

#include <algorithm>
#include <cmath>

#include "core/design/power_after_switch.hpp"
#include "core/dsp/glide.hpp"

namespace ffdn {

LevelCorrection plan_level_correction(const Network& before, const Network& after,
                                      double output_gain) {
    // A level within 1.5 dB of where it ends up counts as having arrived.
    constexpr double unsteady_ratio = 1.41;
    const std::size_t step_frames = FadeTable::frames_at(after.sample_rate);
    const std::vector<double> powers =
        power_after_switch(before.feedback, after, step_frames, Glide::most_steps);
    const double lasting = powers.back();
    const double final_gain = output_gain / std::sqrt(lasting);

    Levelling levelling;
    std::size_t unsteady_frames = 0;
    for (const double power : powers) {
        // While a long matrix fills, there may be next to nothing to turn up.
        const double gain = output_gain / std::sqrt(std::max(power, std::min(1.0, lasting) / 4));
        levelling.output_gains.push_back(static_cast<float>(gain));
        levelling.input_gains.push_back(static_cast<float>(1 / std::max(gain, final_gain)));
        if (std::max(power / lasting, lasting / power) > unsteady_ratio) {
            unsteady_frames = (levelling.output_gains.size() + 1) * step_frames;
        }
    }
    return {std::make_shared<const Levelling>(std::move(levelling)), unsteady_frames};
}

}  // namespace ffdn
