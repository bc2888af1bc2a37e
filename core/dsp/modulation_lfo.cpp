#include "core/dsp/modulation_lfo.hpp"

#include <cmath>
#include <numbers>

namespace ffdn {
namespace {

constexpr double rate_glide_samples = 8192;
/// A rate this near to the wanted one, as a share of it, has arrived.
constexpr double rate_tolerance = 1e-6;

}  // namespace

ModulationLfo::ModulationLfo(std::size_t pairs, BlockSize block_size)
    : frames_(static_cast<double>(block_size.frames)), rotations_(pairs) {
    for (std::size_t pair = 0; pair < pairs; ++pair) {
        const double place = (static_cast<double>(pair) + 0.5) / static_cast<double>(pairs);
        const double phase = 2 * std::numbers::pi * static_cast<double>(pair) * std::numbers::phi;
        oscillators_.push_back({.speed = 0.75 + 0.5 * place * (0.9 + 0.1 * place),
                                .cosine = std::cos(phase),
                                .sine = std::sin(phase)});
    }
}

void ModulationLfo::set_rate(double radians_per_sample) noexcept {
    radians_per_sample_ = radians_per_sample;
    for (Oscillator& oscillator : oscillators_) {
        const double angle = radians_per_sample * oscillator.speed * frames_ / 2;
        // This pair has a length of 1 whatever the tangent, which for so small an angle is near it.
        const double tangent = angle / 2 * (1 + angle * angle / 12);
        oscillator.step_sine = 2 * tangent / (1 + tangent * tangent);
        oscillator.step_cosine = 1 - tangent * oscillator.step_sine;
    }
}

void ModulationLfo::advance(double radians_per_sample) noexcept {
    const double gap = radians_per_sample - radians_per_sample_;
    if (radians_per_sample_ == 0) {
        set_rate(radians_per_sample);
    } else if (std::abs(gap) > rate_tolerance * radians_per_sample) {
        set_rate(radians_per_sample_ + gap * frames_ / rate_glide_samples);
    }

    // In double, rounding takes the point off the circle by about 1e-5 in a year.
    for (auto& [speed, cosine, sine, step_cosine, step_sine, values] : oscillators_) {
        const double middle = sine * step_cosine + cosine * step_sine;
        const double middle_cosine = cosine * step_cosine - sine * step_sine;
        const double end = middle * step_cosine + middle_cosine * step_sine;
        values = {static_cast<float>(sine), static_cast<float>(middle), static_cast<float>(end)};
        cosine = middle_cosine * step_cosine - middle * step_sine;
        sine = end;
    }
}

const Rotation* ModulationLfo::rotations(float depth) noexcept {
    const auto per_frame = static_cast<float>(1 / frames_);
    const auto sine = [](float half_tangent) {
        return 2 * half_tangent / (1 + half_tangent * half_tangent);
    };
    Rotation* rotation = rotations_.data();
    for (const Oscillator& oscillator : oscillators_) {
        const float start = depth * oscillator.values[0];
        const float middle = depth * oscillator.values[1];
        const float end = depth * oscillator.values[2];
        *rotation++ = {parabola_through(start, middle, end, per_frame),
                       parabola_through(sine(start), sine(middle), sine(end), per_frame)};
    }
    return rotations_.data();
}

}  // namespace ffdn
