#include "core/analysis/fit/measures.hpp"

#include <algorithm>
#include <cmath>

#include "core/analysis/fit/room.hpp"
#include "core/analysis/numerics/parallel.hpp"
#include "core/analysis/numerics/statistics.hpp"
#include "core/analysis/response/bands.hpp"

namespace ffdn {
namespace {

constexpr double envelope_step_seconds = 0.0005;
/// The top octave ends here, so that it is the same at every rate.
constexpr double top_edge_hz = 20000;

/// Unlike `decay_time`, it takes a bent curve as it is: the result is to bend in the same way.
Figure plain_decay_time(const SchroederIntegral& integral, double top_db, double bottom_db) {
    // A curve ends 3 dB above its noise, so the line ends 8 dB above it. The standard's 10 dB is
    // for a curve that still has the noise in it. One that is merely cut off is sound to its end.
    const double margin_db = integral.ends_in_noise() ? 5 : 0;
    if (const auto why = integral.why_not_down_to(bottom_db - margin_db); !why.empty()) {
        return Figure::missing(why);
    }
    const std::size_t begin = integral.first_under(top_db);
    const std::size_t end = integral.first_under(bottom_db);
    LineFit line;
    for (std::size_t n = begin; n < end; n += 1 + (end - begin) / 512) {
        line.add(static_cast<double>(n), integral.db_at(n));
    }
    if (!(line.slope() < 0)) return Figure::missing("the level falls in a step, not a slope");
    return {-60 / line.slope() / integral.sample_rate()};
}

Figure coherence_of(const std::vector<std::vector<double>>& channels, std::size_t begin,
                    std::size_t end) {
    if (channels.size() < 2) return Figure::missing("it needs two channels");
    double left = 0;
    double right = 0;
    double both = 0;
    for (std::size_t n = begin; n < std::min(end, channels[0].size()); ++n) {
        left += channels[0][n] * channels[0][n];
        right += channels[1][n] * channels[1][n];
        both += channels[0][n] * channels[1][n];
    }
    if (!(left * right > 0)) return Figure::missing("the decay is lost within 80 ms");
    return {both / std::sqrt(left * right)};
}

OctaveMeasures measure_octave(const Response& response, std::size_t band) {
    const double rate = response.sample_rate;
    const double low_hz = band_hz(static_cast<double>(band) - 0.5);
    const double high_hz = std::min(2 * low_hz, top_edge_hz);
    std::vector<std::vector<double>> channels;
    channels.reserve(response.channels.size());
    for (const auto channel : response.channels) {
        channels.push_back(band_passed(channel, low_hz, high_hz, rate));
    }

    const std::size_t step = response.frames_in(envelope_step_seconds);
    Envelope envelope{rate / static_cast<double>(step),
                      std::vector<double>(response.frames() / step)};
    const double scale = rate / 2 / (high_hz - low_hz) / static_cast<double>(channels.size());
    for (const std::vector<double>& channel : channels) {
        for (std::size_t index = 0; index < envelope.energy.size(); ++index) {
            double sum = 0;
            for (const double sample : std::span(channel).subspan(index * step, step)) {
                sum += sample * sample;
            }
            envelope.energy[index] += scale * sum;
        }
    }
    const EnvelopeFigures figures = figures_of(envelope);
    return {std::move(envelope), figures,
            coherence_of(channels, response.frames_in(late_sound_seconds),
                         response.frames_in(figures.end_seconds))};
}

}  // namespace

Audio without_direct_sound(Audio response, double sample_rate) {
    const double start = RecordedReflections::start_frame / room_rate * sample_rate;
    const double ramp = 0.0005 * sample_rate;
    for (std::vector<float>& channel : response) {
        for (std::size_t n = 0; n < channel.size(); ++n) {
            const double gain = (static_cast<double>(n) - start) / ramp;
            if (gain >= 1) break;
            channel[n] *= static_cast<float>(std::max(gain, 0.0));
        }
    }
    return response;
}

Measures measure_octaves(const Response& response, const std::stop_token& stop) {
    Measures measures;
    parallel_for(band_count, 1, [&](std::size_t band, std::size_t) {
        end_if_stopped(stop);
        measures[band] = measure_octave(response, band);
    });
    return measures;
}

EnvelopeFigures figures_of(const Envelope& envelope, double most_noise_power) {
    const SchroederIntegral integral(envelope.energy, envelope.steps_per_second, most_noise_power);
    EnvelopeFigures figures;
    for (std::size_t depth = 0; depth < decay_depths_db.size(); ++depth) {
        figures.decay_seconds[depth] = plain_decay_time(integral, -5, decay_depths_db[depth]);
    }
    // Starting just under 0 dB leaves out the wait for the first sound.
    figures.edt = plain_decay_time(integral, -0.1, -10);
    figures.c80_db = figures.level_db = Figure::missing(integral.why_not_down_to(-10));
    if (!figures.level_db.measured()) return figures;

    figures.level_db = {power_to_db(integral.total_energy())};
    figures.end_seconds = static_cast<double>(integral.frames()) / envelope.steps_per_second;
    const auto late =
        static_cast<std::size_t>(std::lround(late_sound_seconds * envelope.steps_per_second));
    figures.c80_db = late < integral.frames() ? Figure{power_to_db(1 / integral.share_at(late) - 1)}
                                              : Figure::missing("the decay is lost within 80 ms");
    return figures;
}

DensityProfile early_density(const Response& response, double seconds) {
    return abel_huang_profile(response.part(0, response.frames_in(seconds)),
                              response.frames_in(0.001));
}

Figure density_difference(const DensityProfile& first, const DensityProfile& second,
                          std::size_t smoothing) {
    // Until then the window reaches back into the direct sound's time.
    constexpr std::size_t first_whole_window = 13;
    const std::size_t end = std::min(first.density.size(), second.density.size());
    std::vector<double> differences;
    for (std::size_t index = first_whole_window; index < end; ++index) {
        differences.push_back(first.density[index] - second.density[index]);
    }
    if (differences.empty()) return Figure::missing("the response is too short");
    differences = moving_means(differences, std::min(smoothing, differences.size()));
    for (double& difference : differences) difference *= difference;
    return {std::sqrt(mean(differences))};
}

}  // namespace ffdn
