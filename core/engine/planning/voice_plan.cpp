#include "core/engine/planning/voice_plan.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <tuple>

#include "core/design/energy.hpp"
#include "core/design/main_delays.hpp"
#include "core/design/swell.hpp"
#include "core/engine/voice.hpp"

namespace ffdn {
namespace {

/// At full depth, pairs of lines turn by up to about 60 degrees.
constexpr double deepest_modulation = 0.6;
/// The level wanders when sizes and matrices change in turn. Past 72 dB, start afresh.
constexpr double furthest_level = 4096;
/// How much of a mean free path's loss a smaller size may take away from sound already inside.
constexpr double most_skipped_decibels = 5;
/// 1.5 dB.
constexpr double unsteady_ratio = 1.41;

auto structure_of(auto& s) {
    return std::tie(s.ffm, s.unitary, s.lines, s.stages, s.degree, s.spread_ms, s.seed,
                    s.size_metres);
}

auto tuning_of(auto& s) {
    return std::tie(s.decay_seconds, s.decay_low, s.decay_high, s.crossover_low_hz,
                    s.crossover_high_hz, s.decay_bands, s.modulation, s.modulation_rate_hz, s.width,
                    s.freeze);
}

/// Otherwise even a change of decay makes the matrix drain.
bool retunes_in_place(const Network& network) {
    return share_memory(network.feedback, network.feedback);
}

int samples_in(double ms, const Network& network) {
    return static_cast<int>(std::lround(ms * network.sample_rate / 1000));
}

}  // namespace

VoicePlan::VoicePlan(Structure structure, const Settings& settings)
    : structure_(std::move(structure)),
      settings_(settings),
      pace_(pace_for(*structure_, shortest_main_delay(structure_->sample_rate))),
      decay_history_(structure_->sample_rate) {
    const std::vector<int> longest =
        settings.ffm == MatrixType::custom
            ? structure_->delays
            : longest_main_delays(structure_->lines(), structure_->sample_rate);
    reach_frames_ = std::ranges::max(longest);
    setup_.voice =
        std::make_shared<Voice>(*structure_, longest, samples_in(longest_predelay_ms, *structure_),
                                Pace(shortest_main_delay(structure_->sample_rate)));
    design_program(settings, false);
    design_predelay(settings);
}

float VoicePlan::loudness() const { return setup_.voice->loudness(); }

void VoicePlan::elapse(std::size_t frames) {
    draining_frames_ -= std::min(draining_frames_, frames);
    stale_frames_ -= std::min(stale_frames_, frames);
    recent_size_frames_ -= std::min(recent_size_frames_, frames);
    if (recent_size_frames_ == 0) recent_size_metres_ = 0;
    decay_history_.elapse(frames);
}

bool VoicePlan::has_structure_of(const Settings& settings) const {
    const bool are_both_custom =
        settings.ffm == MatrixType::custom && settings.ffm == settings_.ffm;
    return are_both_custom || structure_of(settings) == structure_of(settings_);
}

bool VoicePlan::needs_replacing(const Settings& wanted, bool is_silent) const {
    if (has_structure_of(wanted)) return false;
    return is_silent || wanted.lines != settings_.lines || wanted.ffm == MatrixType::custom ||
           settings_.ffm == MatrixType::custom || level_ > furthest_level ||
           level_ < 1 / furthest_level || would_burst(wanted.size_metres);
}

/// Sound inside got its level and its boosts for the loss of the delays as they were.
bool VoicePlan::would_burst(double size_metres) const {
    const double shrink_metres = std::max(settings_.size_metres, recent_size_metres_) - size_metres;
    return shrink_metres / speed_of_sound * decay_history_.current_rate() > most_skipped_decibels;
}

bool VoicePlan::can_retune() const {
    return draining_frames_ == 0 || retunes_in_place(*structure_);
}

Settings VoicePlan::within_reach(Settings wanted) const {
    const bool reads_stale_sound = stale_frames_ > 0 && wanted.size_metres > settings_.size_metres;
    if (draining_frames_ > 0 || reads_stale_sound) structure_of(wanted) = structure_of(settings_);
    if (!can_retune()) tuning_of(wanted) = tuning_of(settings_);
    return wanted;
}

bool VoicePlan::is_settling() const { return pays_for_old_decay_ || setup_.tank.draining.memory; }

bool VoicePlan::is_due() const {
    return (pays_for_old_decay_ && can_retune()) ||
           (setup_.tank.draining.memory && draining_frames_ == 0);
}

void VoicePlan::retune(const Settings& settings) {
    if (draining_frames_ == 0) setup_.tank.draining = {};
    if ((pays_for_old_decay_ && can_retune()) || tuning_of(settings) != tuning_of(settings_)) {
        design_program(settings, retunes_in_place(*structure_));
    }
    if (settings.predelay_ms != settings_.predelay_ms) design_predelay(settings);
    settings_ = settings;
}

void VoicePlan::restructure(Structure structure, const Settings& settings) {
    const bool keeps_memory = share_memory(structure_->feedback, structure->feedback);
    if (!keeps_memory) design_levelling(*structure);
    if (settings.size_metres < settings_.size_metres) {
        recent_size_metres_ = std::max(recent_size_metres_, settings_.size_metres);
        recent_size_frames_ = reach_frames_;
    }
    structure_ = std::move(structure);
    setup_.tank.draining = {};
    design_program(settings, keeps_memory);
    if (settings.predelay_ms != settings_.predelay_ms) design_predelay(settings);
    settings_ = settings;
}

void VoicePlan::ring_out(Settings wanted) {
    structure_of(wanted) = structure_of(settings_);
    wanted.predelay_ms = settings_.predelay_ms;
    retune(within_reach(wanted));
}

void VoicePlan::design_levelling(const Network& next) {
    const std::size_t step_frames = FadeTable::frames_at(next.sample_rate);
    const std::vector<double> powers =
        swell(structure_->feedback, next, step_frames, Glide::most_steps);
    const double lasting = powers.back();
    const double final_level = level_ / std::sqrt(lasting);

    Levelling levelling;
    for (const double power : powers) {
        // While a long matrix fills, there may be next to nothing to turn up.
        const double level = level_ / std::sqrt(std::max(power, std::min(1.0, lasting) / 4));
        levelling.output_gains.push_back(static_cast<float>(level));
        levelling.input_gains.push_back(static_cast<float>(1 / std::max(level, final_level)));
        // The next change is planned for a steady flow, so it waits for one.
        if (std::max(power / lasting, lasting / power) > unsteady_ratio) {
            draining_frames_ = (levelling.output_gains.size() + 1) * step_frames;
        }
    }
    setup_.levelling = std::make_shared<const Levelling>(std::move(levelling));
    if (lasting < 1) stale_frames_ = std::max(stale_frames_, draining_frames_ + reach_frames_);
    level_ = final_level;
}

void VoicePlan::design_program(const Settings& settings, bool keeps_memory) {
    const double rate = structure_->sample_rate;
    const std::size_t drain_length = drain_samples(structure_->feedback);
    if (loudness() == 0) decay_history_.forget();
    decay_history_.note(DecayCurve(settings, rate).decibels_per_second());
    const std::size_t longest_delay =
        std::max<std::size_t>(std::ranges::max(structure_->delays), drain_length);
    pays_for_old_decay_ = decay_history_.is_owed(longest_delay);
    const ExtraGain old_decay = [&](int delay) { return decay_history_.owed_gain(delay); };

    Network network =
        design_sound(*structure_, settings, pays_for_old_decay_ ? old_decay : nullptr);
    const Modulation movement{deepest_modulation * settings.modulation,
                              2 * std::numbers::pi * settings.modulation_rate_hz / rate};

    FeedbackPath& path = setup_.tank.sounding;
    if (!keeps_memory) {
        setup_.tank.draining = path;
        const std::size_t drained = FadeTable::frames_at(rate) + most_frames + drain_length_;
        if (path.memory) draining_frames_ = std::max(draining_frames_, drained);
        path.memory = make_inner_delays(network.feedback, pace_);
    }
    path.program = std::make_shared<Program>(network, pace_, movement);
    setup_.hidden_frames = hidden_frames(std::max(drain_length, drain_length_));
    drain_length_ = drain_length;
}

std::size_t VoicePlan::hidden_frames(std::size_t drain_length) const {
    // A custom network may pass its sound through every line before an output hears it.
    const std::size_t passes = settings_.ffm == MatrixType::custom ? structure_->lines() : 1;
    const std::vector<int>& late = structure_->output_delays;
    return samples_in(longest_predelay_ms, *structure_) + passes * (reach_frames_ + drain_length) +
           (late.empty() ? 0 : std::ranges::max(late));
}

void VoicePlan::design_predelay(const Settings& settings) {
    // A tank that works in shorter blocks than the reverb is late by the difference.
    const auto late = static_cast<int>(shortest_main_delay(structure_->sample_rate) - pace_.frames);
    const int samples = std::max(0, samples_in(settings.predelay_ms, *structure_) - late);
    setup_.predelay = std::make_shared<Taps>(std::vector<int>(structure_->inputs(), samples));
}

}  // namespace ffdn
