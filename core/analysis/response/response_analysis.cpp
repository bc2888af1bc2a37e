#include "core/analysis/response/response_analysis.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <stdexcept>
#include <string>

#include "core/analysis/response/onset.hpp"
#include "core/analysis/response/response_warnings.hpp"

namespace ffdn {
namespace {

constexpr Figure not_stereo{.why_missing = "it needs two channels with sound"};

/// The first two channels, if both sound.
std::optional<Response> stereo_pair(Response response) {
    response.channels.resize(std::min<std::size_t>(response.channels.size(), 2));
    if (without_silence(response).channels.size() < 2) return std::nullopt;
    return response;
}

Figure balance_db(const Response& pair) {
    const auto total = [&](std::size_t channel) {
        const Energy energy = energy_of({pair.channels[channel], pair.sample_rate});
        return std::reduce(energy.begin(), energy.end());
    };
    return {10 * std::log10(total(0) / total(1))};
}

Figure mono_sum_db(const Response& pair, double centre_hz) {
    constexpr double cancelled_db = -120;
    const Figure apart = octave_level_db(pair, centre_hz);
    if (!apart.measured()) return apart;
    std::vector<float> sum(pair.frames());
    std::ranges::transform(pair.channels[0], pair.channels[1], sum.begin(), std::plus{});
    const double together = octave_level_db({sum, pair.sample_rate}, centre_hz).value;
    return {std::fmax(together - apart.value - 10 * std::log10(2.0), cancelled_db)};
}

Figure mono_loss_db(const std::vector<OctaveFigures>& octaves) {
    std::vector<double> sums;
    for (const OctaveFigures& octave : octaves) {
        if (octave.mono_sum_db.measured()) sums.push_back(octave.mono_sum_db.value);
    }
    if (sums.empty()) return octaves.front().mono_sum_db;
    return {std::reduce(sums.begin(), sums.end()) / static_cast<double>(sums.size()) -
            std::ranges::min(sums)};
}

/// About `seconds`, or more where that would give more than `most_points`.
std::size_t hop_for(const Response& response, double seconds, std::size_t most_points) {
    return std::max(response.frames_in(seconds), response.frames() / most_points + 1);
}

void refuse_if_too_fine(const Response& response, std::size_t hop) {
    constexpr std::size_t most_points = 2'000'000;
    const std::size_t least_hop = response.frames() * response.channels.size() / most_points + 1;
    if (hop >= least_hop) return;
    throw std::length_error("the step of the curves is at least " + std::to_string(least_hop) +
                            " frames for a response of this length");
}

}  // namespace

ResponseAnalysis analyze(const Response& response, std::optional<std::size_t> hop,
                         const Progress& progress) {
    if (hop) refuse_if_too_fine(response, *hop);
    const Response usable = usable_part(response);
    const std::size_t step = hop.value_or(hop_for(usable, 0.001, 20'000));
    const std::optional<Response> pair = stereo_pair(response);

    ResponseAnalysis result;
    result.octaves.resize(octave_centres_hz.size());
    std::vector<std::function<void()>> jobs{
        [&] { result.sound = sound_figures(response); },
        [&] { result.abel_huang = abel_huang_profile(usable, step, ProfileEnd::last_frame); },
        [&] { result.sorted = sorted_density_profile(usable, step); },
        [&] {
            const DensityProfile coarse =
                sorted_density_profile(usable, hop_for(usable, fit_step_seconds, 4000));
            result.fitted_mixing_seconds = fitted_mixing_time(coarse);
            if (result.fitted_mixing_seconds.measured()) result.fit = fit_density(coarse);
        },
        [&] {
            result.broadband = broadband_decay(response);
            result.decay_curve_db =
                decay_curve_db({energy_of(sounding_part(response)), response.sample_rate}, step);
        },
    };
    for (std::size_t band = 0; band < result.octaves.size(); ++band) {
        jobs.emplace_back([&, band] {
            const double centre = octave_centres_hz[band];
            result.octaves[band] = {centre, octave_decay(response, centre),
                                    octave_level_db(response, centre),
                                    pair ? mono_sum_db(*pair, centre) : not_stereo};
        });
    }
    parallel_for(jobs.size(), 1, [&](std::size_t job, std::size_t) { jobs[job](); }, progress);
    result.balance_db = pair ? balance_db(*pair) : not_stereo;
    result.mono_loss_db = mono_loss_db(result.octaves);
    result.warnings = warnings_for(response, result);
    return result;
}

}  // namespace ffdn
