#include "core/analysis/fit/tone_filter.hpp"

#include <algorithm>
#include <numbers>
#include <utility>

#include "core/analysis/fit/room.hpp"
#include "core/analysis/numerics/fourier.hpp"
#include "core/design/octave_equalizer.hpp"
#include "core/design/width.hpp"

namespace ffdn {
namespace {

std::vector<double> filtered_by(const ParallelFilter& filter, std::vector<double> signal) {
    std::vector<std::pair<double, double>> states(filter.sections.size());
    // Far below any float, this keeps the states from becoming denormal in silence.
    constexpr double bias = 1e-100;
    for (double& sample : signal) {
        const double x = sample + bias;
        double sum = filter.direct * sample;
        for (std::size_t k = 0; k < states.size(); ++k) {
            const Biquad& section = filter.sections[k];
            const double y = section.b0 * x + states[k].first;
            states[k] = {section.b1 * x - section.a1 * y + states[k].second,
                         section.b2 * x - section.a2 * y};
            sum += y;
        }
        sample = sum;
    }
    return signal;
}

std::vector<double> unfiltered_by(const ParallelFilter& filter, const std::vector<double>& signal) {
    // Long enough for the lowest octave's ringing, which would otherwise wrap round.
    std::vector<double> impulse(quick_size_from(signal.size() + 9000));
    impulse[0] = 1;
    const std::vector<Complex> divisor = spectrum_of(filtered_by(filter, impulse), impulse.size());
    std::vector<Complex> spectrum = spectrum_of(signal, impulse.size());
    for (std::size_t bin = 0; bin < spectrum.size(); ++bin) spectrum[bin] /= divisor[bin];
    std::vector<double> result = signal_of(spectrum);
    result.resize(signal.size());
    return result;
}

/// Goes from left and right to mid and side, and back again.
void swap_pairs_with_mid_and_side(Audio& audio) {
    constexpr float half_power = std::numbers::sqrt2_v<float> / 2;
    for (std::size_t left = 0; left + 1 < audio.size(); left += 2) {
        for (std::size_t n = 0; n < audio[left].size(); ++n) {
            const float sum = audio[left][n] + audio[left + 1][n];
            audio[left + 1][n] = half_power * (audio[left][n] - audio[left + 1][n]);
            audio[left][n] = half_power * sum;
        }
    }
}

Audio in_mid_and_side(Audio audio, const std::array<ParallelFilter, 2>& filters,
                      const auto& process) {
    swap_pairs_with_mid_and_side(audio);
    for (std::size_t channel = 0; channel < audio.size(); ++channel) {
        std::vector<float>& samples = audio[channel];
        std::ranges::transform(process(filters[channel % 2], {samples.begin(), samples.end()}),
                               samples.begin(), [](double x) { return static_cast<float>(x); });
    }
    swap_pairs_with_mid_and_side(audio);
    return audio;
}

}  // namespace

ToneFilter::ToneFilter(const Settings& settings) {
    const auto [mid_db, side_db] = mid_and_side_levels(settings, {room_rate});
    mid_and_side_[0] = octave_equalizer(mid_db, room_rate);
    mid_and_side_[1] = side_db == mid_db ? mid_and_side_[0] : octave_equalizer(side_db, room_rate);
}

Audio ToneFilter::applied_to(Audio audio) const {
    return in_mid_and_side(std::move(audio), mid_and_side_, filtered_by);
}

Audio ToneFilter::undone_in(Audio audio) const {
    return in_mid_and_side(std::move(audio), mid_and_side_, unfiltered_by);
}

}  // namespace ffdn
