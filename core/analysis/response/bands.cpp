#include "core/analysis/response/bands.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <numeric>

#include "core/network/biquad.hpp"

namespace ffdn {
namespace {

using std::numbers::pi;
using std::numbers::sqrt2;

constexpr std::size_t section_count = 4;
using BandPass = std::array<Biquad, section_count>;

/// The bilinear transform of the analogue design. Each section has a zero at either end.
BandPass butterworth(double low_hz, double high_hz, double sample_rate) {
    const double low = std::tan(pi * low_hz / sample_rate);
    const double high = std::tan(pi * high_hz / sample_rate);
    BandPass sections;
    for (std::size_t index = 0; index < section_count; ++index) {
        const Complex half = std::polar((high - low) / 2, pi * (index < 2 ? 5 : 7) / 8);
        const Complex offset = std::sqrt(half * half - low * high);
        const Complex analogue = index % 2 == 0 ? half + offset : half - offset;
        const Complex pole = (1.0 + analogue) / (1.0 - analogue);
        const double gain = (high - low) / std::norm(1.0 - analogue);
        sections[index] = {gain, 0, -gain, -2 * pole.real(), std::norm(pole)};
    }
    return sections;
}

/// By then an octave's filter has died away.
double ring_seconds(double centre_hz) { return 20 / centre_hz; }

Energy octave_energy_of_impulse(double centre_hz, double sample_rate) {
    std::vector<float> impulse(std::lround(ring_seconds(centre_hz) * sample_rate));
    impulse.at(0) = 1;
    return octave_energy({impulse, sample_rate}, centre_hz);
}

}  // namespace

double power_to_db(double power) { return 10 * std::log10(std::max(power, 1e-100)); }

double db_to_power(double decibels) { return std::pow(10, decibels / 10); }

std::vector<double> band_passed(std::span<const float> samples, double low_hz, double high_hz,
                                double sample_rate) {
    const BandPass sections = butterworth(low_hz, high_hz, sample_rate);
    std::array<double, section_count> first{};
    std::array<double, section_count> second{};
    std::vector<double> output(samples.size());
    // Far below any float, this keeps the states from becoming denormal in silence.
    constexpr double bias = 1e-100;
    for (std::size_t n = 0; n < samples.size(); ++n) {
        double value = samples[n];
#pragma GCC unroll 4
        for (std::size_t index = 0; index < section_count; ++index) {
            const double input = sections[index].b0 * value;
            value = input + first[index];
            first[index] = second[index] - sections[index].a1 * value;
            second[index] = (bias - input) - sections[index].a2 * value;
        }
        output[n] = value;
    }
    return output;
}

Energy energy_of(const Response& response) {
    Energy energy(response.frames());
    for (const auto channel : response.channels) {
        for (std::size_t n = 0; n < energy.size(); ++n)
            energy[n] += double{channel[n]} * channel[n];
    }
    return energy;
}

Energy octave_energy(const Response& response, double centre_hz) {
    if (centre_hz * sqrt2 >= response.sample_rate / 2) return {};
    Energy energy(response.frames());
    for (const auto channel : response.channels) {
        const std::vector<double> band =
            band_passed(channel, centre_hz / sqrt2, centre_hz * sqrt2, response.sample_rate);
        for (std::size_t n = 0; n < energy.size(); ++n) energy[n] += band[n] * band[n];
    }
    return energy;
}

double octave_delay_seconds(double centre_hz, double sample_rate) {
    const Energy energy = octave_energy_of_impulse(centre_hz, sample_rate);
    double moment = 0;
    for (std::size_t n = 0; n < energy.size(); ++n) moment += static_cast<double>(n) * energy[n];
    return moment / std::reduce(energy.begin(), energy.end()) / sample_rate;
}

void add_energy(Energy& total, std::span<const double> more) {
    total.resize(std::max(total.size(), more.size()));
    for (std::size_t n = 0; n < more.size(); ++n) total[n] += more[n];
}

Figure octave_level_db(const Response& response, double centre_hz) {
    if (without_silence(response).frames() == 0) return Figure::missing("the response is silent");
    const Energy energy = octave_energy(response, centre_hz);
    if (energy.empty()) return Figure::missing("the band is too high for the sample rate");
    if (energy.size() < response.frames_in(ring_seconds(centre_hz))) {
        return Figure::missing("the response is too short");
    }
    const Energy unit = octave_energy_of_impulse(centre_hz, response.sample_rate);
    const double ratio =
        std::reduce(energy.begin(), energy.end()) / std::reduce(unit.begin(), unit.end());
    return {10 * std::log10(ratio / static_cast<double>(response.channels.size()))};
}

}  // namespace ffdn
