#include "core/planning/decay_correction.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/design/energy.hpp"
#include "core/dsp/fade.hpp"

namespace ffdn {
namespace {

/// Longer than any generated delay.
constexpr double remembered_seconds = 1;
constexpr double audible_decibels = 0.5;
/// The most that sound already inside may gain by a change of the rate, and of the shelves.
constexpr double tolerated_decibels = 4;
constexpr double tolerated_shelf_decibels = 1;
/// A gain may jump by this much. The rest follows on a ramp, slowly enough for the
/// TransitionLimiter to keep up.
constexpr double largest_jump_decibels = 3;
constexpr double ramp_decibels_per_second = 200;

double input_gain_db(const Network& network) {
    double power = 0;
    for (const double gain : network.input_gains.values()) power += gain * gain;
    return 10 * std::log10(std::max(1.0, power / static_cast<double>(network.inputs())));
}

double short_line_boost_db(const Network& network) {
    const auto* shelves = std::get_if<FilterStage>(&network.feedback.back());
    double power = 1;
    for (std::size_t line = 0; shelves != nullptr && line < network.lines(); ++line) {
        if (network.delays[line] > fade_seconds * network.sample_rate) continue;
        for (int octave = 0; octave < 12; ++octave) {
            const double angle = std::ldexp(std::numbers::pi, -octave);
            power = std::max(power, power_gain(shelves->filters[line], angle));
        }
    }
    return 10 * std::log10(power);
}

}  // namespace

void DecayCorrection::note(const Network& network, double decibels_per_second) {
    const Decay decay{.decibels_per_second = decibels_per_second,
                      .shelf_decibels = first_pass_filter_loss_db(network),
                      .input_decibels = input_gain_db(network),
                      .boost_decibels = short_line_boost_db(network)};
    if (!spans_.empty() && spans_.front().decay == decay) return;
    spans_.insert(spans_.begin(), {decay, 0});
    double seconds = 0;
    std::erase_if(spans_, [&](const Span& span) {
        const bool is_forgotten = seconds > remembered_seconds + fade_seconds;
        seconds += span.seconds;
        return is_forgotten;
    });
}

void DecayCorrection::elapse(std::size_t frames) {
    if (!spans_.empty()) spans_.front().seconds += static_cast<double>(frames) / sample_rate_;
}

std::vector<CorrectionGains::Steps> DecayCorrection::gains_for(const Network& network) const {
    std::vector<CorrectionGains::Steps> places(CorrectionGains::first_link);
    const auto for_delays = [&](const std::vector<int>& delays, Place place) {
        return correction_gain(delays.size(), [&](std::size_t line, double seconds) {
            return delay_decibels(delays[line] / sample_rate_, place, seconds);
        });
    };
    places[CorrectionGains::main_delays] = for_delays(network.delays, Place::after_shelves);
    double elemental_seconds = 0;
    for (const Stage& stage : network.feedback) {
        if (const auto* delay = std::get_if<DelayStage>(&stage)) {
            places.push_back(for_delays(delay->samples, Place::before_shelves));
        } else if (const auto* allpass = std::get_if<AllpassStage>(&stage)) {
            places.push_back(for_delays(allpass->delays, Place::before_shelves));
        } else if (std::holds_alternative<ElementalStage>(stage)) {
            elemental_seconds += 1 / sample_rate_;
        }
    }

    const Decay& now = spans_.front().decay;
    places[CorrectionGains::input] =
        correction_gain(network.inputs(), [&](std::size_t, double seconds) {
            return ramp_decibels(
                [&](const Decay& old) { return now.input_decibels - old.input_decibels; }, seconds);
        });
    // The shortest delays and elemental blocks hold turned-up input too. And until the crossfade is
    // over, what the new shelves boost is also read with the old gains, which don't take it back.
    const auto step_at_result = [&](const Decay& old) {
        return std::max(old.input_decibels - now.input_decibels,
                        now.boost_decibels - old.boost_decibels);
    };
    places[CorrectionGains::result] =
        correction_gain(network.lines(), [&](std::size_t, double seconds) {
            return ramp_decibels(step_at_result, seconds - elemental_seconds);
        });
    return places;
}

CorrectionGains::Steps DecayCorrection::correction_gain(std::size_t lines,
                                                        const Schedule& decibels_at) const {
    const double step_seconds =
        static_cast<double>(FadeTable::frames_at(sample_rate_)) / sample_rate_;
    std::vector<LineGains> steps;
    while (true) {
        LineGains gains = unity_line_gains;
        double most_decibels = 0;
        for (std::size_t line = 0; line < lines; ++line) {
            const double decibels =
                decibels_at(line, static_cast<double>(steps.size()) * step_seconds);
            gains[line] = static_cast<float>(std::pow(10, -decibels / 20));
            most_decibels = std::max(most_decibels, decibels);
        }
        if (most_decibels <= audible_decibels) break;
        steps.push_back(gains);
    }
    if (steps.empty()) return {};
    // The first gains hold while the program is faded in.
    steps.insert(steps.begin(), LineGains(steps.front()));
    steps.push_back(unity_line_gains);
    return steps;
}

double DecayCorrection::ramp_decibels(const std::function<double(const Decay&)>& step,
                                      double seconds_from_now) const {
    double most = 0;
    double seconds_since = seconds_from_now;
    for (const Span& span : spans_) {
        const double let_go = ramp_decibels_per_second * std::max(0.0, seconds_since);
        most = std::max(most, step(span.decay) - largest_jump_decibels - let_go);
        seconds_since += span.seconds;
    }
    return most;
}

double DecayCorrection::delay_decibels(double delay_seconds, Place place,
                                       double seconds_from_now) const {
    const Decay& now = spans_.front().decay;
    // How much of its time in the delay the sound spent before the span in hand.
    double left = std::min(delay_seconds, remembered_seconds) - seconds_from_now;
    double for_time_spent = 0;
    double fastest_excess = 0;
    double for_shelves = 0;
    for (const Span& span : spans_) {
        // A decay goes on acting through the crossfade that ends it.
        if (left <= -fade_seconds) break;
        const double excess = span.decay.decibels_per_second - now.decibels_per_second;
        fastest_excess = std::max(fastest_excess, excess);
        for_time_spent += std::clamp(left, 0.0, span.seconds) * excess;
        if (place == Place::before_shelves && left > fade_seconds / 2) {
            for_shelves = std::max(for_shelves, span.decay.shelf_decibels - now.shelf_decibels -
                                                    tolerated_shelf_decibels);
        }
        left -= span.seconds;
    }
    // The input level and any boost that it met on entering were made for the whole delay's loss.
    const double for_whole_delay = fastest_excess * delay_seconds - tolerated_decibels;
    return std::max({0.0, for_time_spent, for_whole_delay}) + for_shelves;
}

}  // namespace ffdn
