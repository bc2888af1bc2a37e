#include "core/analysis/response/tail.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <numeric>
#include <span>
#include <vector>

#include "core/analysis/numerics/fourier.hpp"
#include "core/analysis/numerics/statistics.hpp"
#include "core/analysis/response/bands.hpp"

namespace ffdn {
namespace {

constexpr double texture_start_seconds = 0.3;
constexpr double low_hz = 200;
constexpr double high_hz = 4000;
const double sixth_octave = std::exp2(1.0 / 6);

std::size_t rounded(double value) { return static_cast<std::size_t>(std::nearbyint(value)); }

/// Divides out the exponential that fits the power, smoothed over `width` frames.
void undo_decay(std::vector<double>& tail, std::size_t width) {
    const std::size_t size = tail.size();
    // Mirrored at both ends, and summed from the quiet end so that differences stay precise.
    std::vector<double> remaining(size + width + 1);
    for (std::size_t n = size + width; n-- > 0;) {
        std::size_t source = n < width / 2 ? width / 2 - 1 - n : n - width / 2;
        if (source >= size) source = 2 * size - 1 - source;
        remaining[n] = remaining[n + 1] + tail[source] * tail[source];
    }
    LineFit log_power;
    for (std::size_t n = 0; n < size; ++n) {
        log_power.add(static_cast<double>(n),
                      std::log(remaining[n] - remaining[n + width] + 1e-80));
    }
    const double growth = std::exp(-log_power.slope() / 2);
    double gain = 1;
    for (double& sample : tail) {
        sample *= gain;
        gain *= growth;
    }
}

/// The positive frequencies of the band, each over its third-octave mean; zero elsewhere.
std::vector<Complex> whitened_tail(const Response& mono) {
    const double rate = mono.sample_rate;
    const std::size_t start = mono.frames_in(texture_start_seconds);
    std::size_t size = mono.frames_in(texture_end_seconds) - start;
    while (!is_quick_size(size)) --size;

    std::vector<double> tail =
        band_passed(mono.channels[0].first(start + size), low_hz, high_hz, rate);
    tail.erase(tail.begin(), tail.begin() + static_cast<std::ptrdiff_t>(start));
    undo_decay(tail, static_cast<std::size_t>(rate / 20));
    std::ranges::transform(tail, tukey_window(size, 0.05), tail.begin(), std::multiplies{});

    const std::vector<Complex> spectrum = spectrum_of(tail, size);
    std::vector<double> total(size);
    std::transform_inclusive_scan(spectrum.begin(), spectrum.end(), total.begin(), std::plus{},
                                  [](Complex value) { return std::norm(value); });
    std::vector<Complex> white(size);
    const double bins_per_hz = static_cast<double>(size) / rate;
    for (auto bin = rounded(low_hz * bins_per_hz); bin < rounded(high_hz * bins_per_hz); ++bin) {
        const std::size_t low = rounded(static_cast<double>(bin) / sixth_octave);
        const std::size_t high = rounded(static_cast<double>(bin) * sixth_octave);
        white[bin] =
            spectrum[bin] / std::sqrt((total[high] - total[low]) / static_cast<double>(high - low));
    }
    return white;
}

double level_deviation_db(std::span<const Complex> white) {
    double count = 0;
    double sum = 0;
    double squares = 0;
    for (const Complex value : white) {
        if (value == 0.0) continue;
        const double level = 10 * std::log10(std::norm(value));
        ++count;
        sum += level;
        squares += level * level;
    }
    return std::sqrt(squares / count - (sum / count) * (sum / count));
}

struct Peak {
    double height = 0;
    std::size_t lag = 0;
};

Peak autocorrelation_peak(std::span<const Complex> white, std::size_t least_lag,
                          std::size_t end_lag) {
    std::vector<Complex> power =
        spectrum_of(signal_of(white), quick_size_from(white.size() + end_lag));
    for (Complex& value : power) value = std::norm(value);
    const std::vector<double> correlation = signal_of(power);
    Peak peak;
    for (std::size_t lag = least_lag; lag < end_lag; ++lag) {
        const double height = std::abs(correlation[lag]) / correlation[0];
        if (height > peak.height) peak = {height, lag};
    }
    return peak;
}

double dot(std::span<const float> first, std::span<const float> second) {
    const std::size_t size = std::min(first.size(), second.size());
    return std::transform_reduce(first.data(), first.data() + size, second.data(), 0.0, std::plus{},
                                 std::multiplies<double>{});
}

Texture no_texture(std::string_view why) {
    return {Figure::missing(why), Figure::missing(why), Figure::missing(why)};
}

}  // namespace

Texture tail_texture(const Response& response) {
    if (high_hz * sixth_octave >= response.sample_rate / 2) {
        return no_texture("the sample rate is too low");
    }
    double colouration = 0;
    double flutter = 0;
    double count = 0;
    Peak highest;
    for (const auto channel : response.channels) {
        const Response mono = without_silence({channel, response.sample_rate});
        if (mono.frames() < response.frames_in(texture_end_seconds)) continue;
        const std::vector<Complex> white = whitened_tail(mono);
        const Peak peak = autocorrelation_peak(white, mono.frames_in(0.005), mono.frames_in(0.2));
        if (peak.height > highest.height) highest = peak;
        colouration += level_deviation_db(white);
        flutter += peak.height;
        ++count;
    }
    if (count == 0) return no_texture("it needs 1.5 s of decay");
    if (!std::isfinite(colouration)) return no_texture("the tail is silent");
    return {{colouration / count},
            {flutter / count},
            {static_cast<double>(highest.lag) / response.sample_rate}};
}

Figure envelope_db(const Response& response) {
    constexpr std::size_t steps = 50;
    constexpr std::size_t first_judged = 4;
    constexpr std::size_t first_fitted = 15;
    const std::size_t step = response.frames_in(envelope_end_seconds) / steps;
    if (step == 0 || response.frames() < steps * step) {
        return Figure::missing("it needs 1 s of decay");
    }
    std::vector<double> levels(steps);
    LineFit late;
    for (std::size_t index = first_judged; index < steps; ++index) {
        double energy = 0;
        for (const auto channel : response.part(index * step, step).channels) {
            energy += dot(channel, channel);
        }
        if (energy == 0) return Figure::missing("the tail has silent gaps");
        levels[index] = 10 * std::log10(energy);
        if (index >= first_fitted) late.add(static_cast<double>(index), levels[index]);
    }
    double largest = 0;
    for (std::size_t index = first_judged; index < steps; ++index) {
        largest = std::max(largest, std::abs(levels[index] - late.at(static_cast<double>(index))));
    }
    return {largest};
}

Figure late_correlation(const Response& response) {
    if (response.channels.size() < 2) return Figure::missing("it needs two channels with sound");
    const Response late = response.part(response.frames_in(0.1));
    if (late.frames() < response.frames_in(0.05))
        return Figure::missing("it needs 0.15 s of decay");
    const auto left = late.channels[0];
    const auto right = late.channels[1];
    const double scale = std::sqrt(dot(left, left) * dot(right, right));
    if (scale == 0) return Figure::missing("it needs two channels with sound");
    double largest = 0;
    for (std::size_t lag = 0; lag <= response.frames_in(0.001); ++lag) {
        largest = std::max({largest, std::abs(dot(left.subspan(lag), right)),
                            std::abs(dot(left, right.subspan(lag)))});
    }
    return {largest / scale};
}

}  // namespace ffdn
