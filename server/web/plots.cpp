#include "server/web/plots.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include <nlohmann/json.hpp>

#include "core/analysis/response/decay.hpp"
#include "core/analysis/response/echo_density.hpp"
#include "core/analysis/response/onset.hpp"
#include "core/design/decay_curve.hpp"
#include "core/parameters/text.hpp"

namespace ffdn {
namespace {

using Json = nlohmann::ordered_json;

/// The mixing time needs a second after the first arrival.
constexpr double shortest_seconds = 1.5;
constexpr double most_frames = 6 * 48000;
constexpr double column_seconds = 0.001;
/// Low enough that the limiter never acts. A power of two, so it changes no digit.
constexpr std::array<float, 1> quiet_impulse{1.0F / 1024};
/// Far enough under the impulse that the gate and the ducker take it for a loud hit.
constexpr double quiet_threshold_db = -80;

/// NaN, which stands for a missing figure, becomes null.
double brief(double number) { return std::isfinite(number) ? rounded(number, 4) : number; }

/// The wet path alone, from its start.
Snapshot as_plotted(Snapshot reverb) {
    reverb.settings.mix = 1;
    reverb.settings.gain_db = 0;
    reverb.settings.predelay_ms = 0;
    reverb.settings.freeze = reverb.settings.keep_dry = false;
    reverb.settings.duck_threshold_db = reverb.settings.gate_threshold_db = quiet_threshold_db;
    return reverb;
}

/// The response with `early` or `late` off.
Audio render_without(double Settings::* level_db, Snapshot reverb, std::size_t frames,
                     const std::stop_token& stop) {
    reverb.settings.*level_db = level_off_db;
    return render_preview(reverb, quiet_impulse, frames, stop);
}

Audio sum_of(Audio tail, const Audio& reflections) {
    for (std::size_t channel = 0; channel < reflections.size(); ++channel) {
        const std::size_t frames = std::min(tail[channel].size(), reflections[channel].size());
        for (std::size_t n = 0; n < frames; ++n) tail[channel][n] += reflections[channel][n];
    }
    return tail;
}

float peak_of(const Response& start) {
    float peak = 0;
    for (const float sample : start.channels.front()) peak = std::max(peak, std::abs(sample));
    return peak;
}

Json waveform(const Response& start, float peak) {
    const std::span<const float> samples = start.channels.front();
    const std::size_t hop = start.frames_in(column_seconds);
    const auto scaled = [&](double sample) {
        return peak > 0 ? std::round(1000 * sample / peak) / 1000 : 0;
    };
    std::vector<double> lowest;
    std::vector<double> highest;
    for (std::size_t at = 0; at + hop <= samples.size(); at += hop) {
        const auto [low, high] = std::ranges::minmax(samples.subspan(at, hop));
        lowest.push_back(scaled(low));
        highest.push_back(scaled(high));
    }
    return {{"step_s", static_cast<double>(hop) / start.sample_rate},
            {"lowest", lowest},
            {"highest", highest}};
}

Json echo_density(DensityProfile profile) {
    std::ranges::transform(profile.density, profile.density.begin(), brief);
    return {{"step_s", profile.step_seconds}, {"density", profile.density}};
}

Json designed_decay(const Snapshot& reverb) {
    const DecayCurve curve(reverb.settings, reverb.format.sample_rate);
    std::vector<double> hz;
    std::vector<double> seconds;
    for (int twelfth = 0; twelfth <= 120; ++twelfth) {
        const double frequency = 20 * std::exp2(twelfth / 12.0);
        if (frequency >= reverb.format.sample_rate / 2) break;
        hz.push_back(brief(frequency));
        seconds.push_back(brief(curve.seconds_at(frequency)));
    }
    return {{"hz", hz}, {"t60_s", seconds}};
}

Json measured_decay(const Response& response, const std::stop_token& stop) {
    std::vector<double> seconds;
    for (const double hz : octave_centres_hz) {
        if (!stop.stop_requested()) seconds.push_back(brief(octave_decay(response, hz).t30.value));
    }
    return {{"hz", octave_centres_hz}, {"t60_s", seconds}};
}

}  // namespace

std::string plots_json(const Snapshot& reverb, const std::stop_token& stop) {
    const Snapshot plotted = as_plotted(reverb);
    const double rate = plotted.format.sample_rate;
    const double seconds = std::max(shortest_seconds, longest_decay_seconds(plotted) + 0.5);
    const auto frames = static_cast<std::size_t>(std::min(seconds * rate, most_frames));
    const auto early_frames = std::min(frames, static_cast<std::size_t>(shortest_seconds * rate));
    const bool has_reflections = plotted.settings.early_db > level_off_db;
    const Audio tail = render_without(&Settings::early_db, plotted, frames, stop);
    const Audio reflections =
        has_reflections ? render_without(&Settings::late_db, plotted, early_frames, stop) : Audio{};
    const Audio whole = sum_of(tail, reflections);

    const Response response(whole, rate);
    const std::size_t onset = find_onset(response).frame;
    const auto start_of = [&](const Audio& audio) {
        return Response(audio, rate).part(onset, response.frames_in(1));
    };
    const Response start = start_of(whole);
    const float peak = peak_of(start);
    const auto apart = [&](const Audio& part) {
        return has_reflections ? waveform(start_of(part), peak) : Json();
    };
    const DensityProfile profile =
        abel_huang_profile(audible_part(start), start.frames_in(column_seconds));
    const Figure mixing = start.frames() == response.frames_in(1)
                              ? mixing_time(response)
                              : Figure::missing("the preview is too short");
    return Json{{"complete", response.frames() == frames},
                {"mixing_time_s", brief(mixing.value)},
                {"response", waveform(start, peak)},
                {"reflections", apart(reflections)},
                {"tail", apart(tail)},
                {"echo_density", echo_density(profile)},
                {"designed_decay", designed_decay(plotted)},
                {"measured_decay", measured_decay(response, stop)}}
        .dump();
}

}  // namespace ffdn
