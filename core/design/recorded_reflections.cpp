#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/design/filters.hpp"
#include "core/design/main_delays.hpp"
#include "core/design/reflections.hpp"
#include "core/design/resample.hpp"
#include "core/design/width.hpp"

namespace ffdn {
namespace {

/// How much of the leftmost input goes to the left, where the recording had only one source.
constexpr double one_source_lean = 0.75;

/// The energy of a response from about 600 to 1600 Hz, where the tail's level is set.
double mid_band_energy(std::vector<double> samples) {
    const Filter band =
        cuts({.low_cut_hz = 600, .high_cut_hz = 1600}, RecordedReflections::sample_rate);
    samples.resize(samples.size() + 256);
    for (int pass = 0; pass < 2; ++pass) {
        RunningFilter filter(band);
        for (double& sample : samples) sample = filter(sample);
    }
    double energy = 0;
    for (const double sample : samples) energy += sample * sample;
    return energy;
}

/// Outputs × 2: what each output hears of the recording's left and right.
Matrix from_stereo(const ReverbFormat& format) {
    constexpr double half_power = std::numbers::sqrt2 / 2;
    Matrix gains(format.outputs, 2);
    for (std::size_t side = 0; side < 2; ++side) {
        const std::array direction =
            ambisonic_gains({0.5, (side == 0 ? 1 : -1) * std::sqrt(0.75), 0});
        for (std::size_t output = 0; output < format.outputs; ++output) {
            if (format.layout == OutputLayout::ambisonic || format.outputs == 1) {
                gains(output, side) = half_power * direction[output];
            } else if (output % 2 == side) {
                gains(output, side) = 1;
            }
        }
    }
    return gains;
}

}  // namespace

ReflectionFilter around_recorded_response(const Settings& settings, const ReverbFormat& format) {
    const double lean = settings.recorded.channels().size() == 4 ? 1 : one_source_lean;
    const auto predelay =
        static_cast<std::size_t>(std::lround(settings.predelay_ms * format.sample_rate / 1000));
    const auto inputs = static_cast<double>(format.inputs);

    ReflectionFilter filter{.spreading = SparseFir(1),
                            .placing = SparseFir((format.outputs + 1) / 2)};
    double power = 0;
    for (std::size_t input = 0; input < format.inputs; ++input) {
        const double place = inputs == 1 ? 0.5 : static_cast<double>(input) / (inputs - 1);
        const double left = std::lerp(lean, 1 - lean, place);
        filter.spreading[0].push_back({input, predelay, {left, 1 - left}});
        power += left * left;
    }
    // The inputs may be unrelated, and add up in power, or the same. The level lies in between.
    scale_taps(filter.spreading, 1 / std::sqrt(std::sqrt(power) * inputs / 2));

    const Matrix gains = narrowing_matrix(settings.width, format) * from_stereo(format);
    for (std::size_t output = 0; output < format.outputs; output += 2) {
        for (std::size_t side = 0; side < 2; ++side) {
            const double second = output + 1 < format.outputs ? gains(output + 1, side) : 0;
            filter.placing[output / 2].push_back({side, 0, {gains(output, side), second}});
        }
    }
    return filter;
}

double recorded_gain(const RecordedReflections& recorded) {
    double energy = 0;
    for (const auto& channel : recorded.channels()) {
        energy += mid_band_energy({channel.begin(), channel.end()});
    }
    const double each_output = recorded.channels().size() == 1 ? energy : energy / 2;
    return each_output > 0 ? std::sqrt(wet_power * mid_band_energy({1}) / each_output) : 0;
}

StereoResponse recorded_response(const RecordedReflections& recorded, double sample_rate) {
    const double ratio = sample_rate / RecordedReflections::sample_rate;
    const double lead = RecordedReflections::start_frame * ratio -
                        static_cast<double>(shortest_main_delay(sample_rate));
    const double gain = recorded_gain(recorded);

    std::vector<std::vector<float>> paths;
    for (const auto& channel : recorded.channels()) {
        std::vector<float> samples;
        samples.reserve(channel.size());
        for (const std::int16_t sample : channel)
            samples.push_back(static_cast<float>(gain * sample));
        paths.push_back(resampled_response(samples, ratio, lead));
    }
    if (paths.size() == 4) return {{{paths[0], paths[1]}, {paths[2], paths[3]}}};
    return {{{paths.front(), {}}, {{{}, paths.back()}}}};
}

}  // namespace ffdn
