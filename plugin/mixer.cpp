#include "plugin/mixer.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/dsp/fade.hpp"

namespace ffdn::plugin {

Settings only_wet(Settings settings) {
    settings.mix = 1;
    settings.gain_db = 0;
    settings.keep_dry = settings.bypass = settings.mute = false;
    return settings;
}

Mixer::Mixer(double sample_rate)
    : places_{find_control("mix"), find_control("gain"), find_control("keep_dry"),
              find_control("bypass"), find_control("mute")},
      gain_parameter_(*controls()[find_control("gain")].parameter),
      sample_rate_(sample_rate),
      fade_frames_(FadeTable::frames_at(sample_rate)),
      kernels_(kernels_for(most_frames)),
      limiter_(sample_rate) {}

void Mixer::follow(const ControlValues& values, bool is_enabled, bool starts) noexcept {
    const auto before = values_;
    for (std::size_t k = 0; k < places_.size(); ++k) values_[k] = values[places_[k]];
    if (!starts && values_ == before && is_enabled_ == is_enabled) return;
    is_enabled_ = is_enabled;
    set_targets();
    if (!starts) return;
    for (Gain* gain : {&send_, &wet_, &dry_}) *gain = {.target = gain->target, .to = gain->target};
    limiter_ = Limiter(sample_rate_);
}

void Mixer::set_targets() noexcept {
    if (!is_enabled_) {
        send_.target = wet_.target = 0;
        dry_.target = 1;
        return;
    }
    const auto [mix_value, gain_value, keep_dry, bypass, mute] = values_;
    const double mix = std::clamp(as_typed(mix_value), 0.0, 1.0);
    const double gain_db =
        std::clamp(as_typed(gain_value), gain_parameter_.minimum, gain_parameter_.maximum);
    const double dry = bypass > 0 || keep_dry > 0 ? 1 : 1 - mix;
    send_.target = mute > 0 || bypass > 0 ? 0 : 1;
    wet_.target = static_cast<float>(mix * std::pow(10, gain_db / 20));
    dry_.target = mute > 0 ? 0 : static_cast<float>(dry);
}

void Mixer::Gain::fill(Row& row, std::size_t frames, std::size_t fade_frames) noexcept {
    std::size_t n = 0;
    for (; n < frames && !rests_at(target); ++n) {
        if (frames_left == 0) *this = {target, to, target, fade_frames};
        const double left = static_cast<double>(frames_left--) / static_cast<double>(fade_frames);
        row[n] = to + (from - to) * static_cast<float>(smootherstep(left));
    }
    std::fill_n(row.data() + n, frames - n, to);
}

void Mixer::play(Processor* processor, const std::array<const float*, audio_outputs>& inputs,
                 const std::array<float*, audio_outputs>& outputs, std::size_t frames) noexcept {
    Row gain;
    std::array<Row, audio_outputs> dry;
    std::array<Row, audio_outputs> wet;
    const std::array wet_rows{wet[0].data(), wet[1].data()};

    send_.fill(gain, frames, fade_frames_);
    for (std::size_t k = 0; k < audio_outputs; ++k) {
        // Only NaN and infinity are changed.
        kernels_.copy_within(inputs[k], dry[k].data(), std::numeric_limits<float>::max(), frames);
        for (std::size_t n = 0; n < frames; ++n) wet[k][n] = gain[n] * dry[k][n];
    }
    if (processor != nullptr) {
        processor->process(wet_rows.data(), wet_rows.data(), frames);
    } else {
        wet = {};
    }

    wet_.fill(gain, frames, fade_frames_);
    std::array<Limiter::Channel, audio_outputs> channels;
    for (std::size_t k = 0; k < audio_outputs; ++k) {
        for (std::size_t n = 0; n < frames; ++n) wet[k][n] *= gain[n];
        channels[k] = {.in = wet_rows[k], .out = outputs[k]};
    }
    limiter_.run(channels, frames, kernels_);

    dry_.fill(gain, frames, fade_frames_);
    for (std::size_t k = 0; k < audio_outputs; ++k) {
        kernels_.multiply_add(dry[k].data(), gain.data(), outputs[k], outputs[k], frames);
    }
}

}  // namespace ffdn::plugin
