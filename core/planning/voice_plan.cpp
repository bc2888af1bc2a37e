#include "core/planning/voice_plan.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/design/energy.hpp"
#include "core/design/main_delays.hpp"
#include "core/engine/voice.hpp"
#include "core/parameters/changes.hpp"

namespace ffdn {
namespace {

/// At full depth, pairs of lines turn by up to about 60 degrees.
constexpr double deepest_modulation = 0.6;
/// How much of a mean free path's loss a smaller size may take away from sound already inside.
constexpr double most_skipped_decibels = 5;

/// The input and the shelves are turned up to make good the loss of one pass through the loop. If
/// that loss jumps by more than this, one sound's delays can't safely hold the other's signal.
constexpr double largest_jump_of_loss_decibels = 20;

double pass_loss_decibels(const Settings& settings, double sample_rate) {
    const double seconds = settings.size_metres / speed_of_sound;
    return seconds * DecayCurve(settings, sample_rate).decibels_per_second();
}

constexpr Changes structure_changes = {Change::structure};
constexpr Changes tuning_changes = {Change::tuning, Change::output_tuning};
constexpr Changes predelay_changes = {Change::predelay};

/// An FIR stage keeps its history in its program, so there even a new decay makes the matrix drain.
bool retunes_in_place(const Network& network) {
    return share_memory(network.feedback, network.feedback);
}

/// The tail waits for both delays.
constexpr double longest_wait_ms = longest_predelay_ms + longest_late_delay_ms;
double wait_ms(const Settings& settings) { return settings.predelay_ms + settings.late_delay_ms; }

int samples_in(double ms, const Network& network) {
    return static_cast<int>(std::lround(ms * network.sample_rate / 1000));
}

}  // namespace

VoicePlan::VoicePlan(Structure structure, const Settings& settings, OutputLayout layout)
    : structure_(std::move(structure)),
      settings_(settings),
      layout_(layout),
      block_size_(block_size_for(*structure_, shortest_main_delay(structure_->sample_rate))),
      decay_correction_(structure_->sample_rate) {
    const std::vector<int> longest =
        settings.ffm == MatrixType::custom
            ? structure_->delays
            : longest_main_delays(structure_->lines(), structure_->sample_rate);
    reach_frames_ = std::ranges::max(longest);
    setup_.voice =
        std::make_shared<Voice>(*structure_, longest, samples_in(longest_wait_ms, *structure_),
                                BlockSize(shortest_main_delay(structure_->sample_rate)));
    design_program(settings, false);
    design_predelay(settings);
}

float VoicePlan::loudness() const { return setup_.voice->loudness(); }

double VoicePlan::lag_seconds() const {
    // A custom network's delays may be of any length, and in a row.
    const double samples = settings_.ffm == MatrixType::custom
                               ? static_cast<double>(setup_.hidden_frames)
                               : mean_delay(structure_->delays) + mean_delay(structure_->feedback);
    return wait_ms(settings_) / 1000 + samples / structure_->sample_rate;
}

void VoicePlan::elapse(std::size_t frames) {
    draining_frames_ -= std::min(draining_frames_, frames);
    recent_size_frames_ -= std::min(recent_size_frames_, frames);
    if (recent_size_frames_ == 0) recent_size_metres_ = 0;
    level_correction_.elapse(frames);
    decay_correction_.elapse(frames);
}

bool VoicePlan::has_structure_of(const Settings& settings) const {
    const bool are_both_custom =
        settings.ffm == MatrixType::custom && settings.ffm == settings_.ffm;
    return are_both_custom || !differ_in(structure_changes, settings, settings_);
}

bool VoicePlan::needs_replacing(const Settings& wanted, bool is_silent) const {
    if (has_structure_of(wanted)) return false;
    return is_silent || wanted.lines != settings_.lines || wanted.ffm == MatrixType::custom ||
           settings_.ffm == MatrixType::custom || level_correction_.has_wandered_too_far() ||
           shrinks_too_far(wanted.size_metres) ||
           std::abs(jump_of_loss_decibels(wanted)) > largest_jump_of_loss_decibels;
}

double VoicePlan::jump_of_loss_decibels(const Settings& wanted) const {
    return pass_loss_decibels(wanted, structure_->sample_rate) -
           pass_loss_decibels(settings_, structure_->sample_rate);
}

bool VoicePlan::shrinks_too_far(double size_metres) const {
    const double shrink_metres = std::max(settings_.size_metres, recent_size_metres_) - size_metres;
    return shrink_metres / speed_of_sound * decay_correction_.decibels_per_second() >
           most_skipped_decibels;
}

VoicePlan::State VoicePlan::state() const {
    if (!setup_.tank.draining.memory) return State::steady;
    const bool is_over = draining_frames_ == 0 && level_correction_.is_flow_steady();
    return is_over ? State::drained : State::draining;
}

Settings VoicePlan::allowed_now(Settings wanted) const {
    const bool is_draining = state() == State::draining;
    const bool reads_louder_sound =
        level_correction_.holds_louder_sound() && wanted.size_metres > settings_.size_metres;
    if (is_draining || reads_louder_sound) copy_parameters(structure_changes, settings_, wanted);
    if (is_draining && !retunes_in_place(*structure_))
        copy_parameters(tuning_changes, settings_, wanted);
    return wanted;
}

void VoicePlan::retune(const Settings& settings) {
    if (state() == State::drained) setup_.tank.draining = {};
    if (differ_in(tuning_changes, settings, settings_)) {
        design_program(settings, retunes_in_place(*structure_));
    }
    if (differ_in(predelay_changes, settings, settings_)) design_predelay(settings);
    settings_ = settings;
}

void VoicePlan::restructure(Structure structure, const Settings& settings) {
    const bool keeps_memory = share_memory(structure_->feedback, structure->feedback);
    if (!keeps_memory) {
        setup_.levelling = level_correction_.plan_switch(*structure_, *structure, reach_frames_);
    }
    if (settings.size_metres < settings_.size_metres) {
        recent_size_metres_ = std::max(recent_size_metres_, settings_.size_metres);
        recent_size_frames_ = reach_frames_;
    }
    structure_ = std::move(structure);
    setup_.tank.draining = {};
    design_program(settings, keeps_memory);
    if (differ_in(predelay_changes, settings, settings_)) design_predelay(settings);
    settings_ = settings;
}

void VoicePlan::ring_out(Settings wanted) {
    copy_parameters(structure_changes, settings_, wanted);
    copy_parameters(predelay_changes, settings_, wanted);
    // Such a sound has no tail to pass on, only turned-up input that hasn't met its loss yet.
    const double pass_seconds = lag_seconds() - wait_ms(settings_) / 1000;
    if (pass_seconds * decay_correction_.decibels_per_second() > largest_jump_of_loss_decibels) {
        copy_parameters(tuning_changes, settings_, wanted);
    }
    retune(allowed_now(wanted));
}

void VoicePlan::design_program(const Settings& settings, bool keeps_memory) {
    const double rate = structure_->sample_rate;
    const std::size_t drain_length = drain_samples(structure_->feedback);
    const Network network = design_sound(*structure_, settings, layout_);
    if (loudness() == 0) decay_correction_.forget();
    decay_correction_.note(network, DecayCurve(settings, rate).decibels_per_second());
    const Modulation movement{deepest_modulation * settings.modulation,
                              2 * std::numbers::pi * settings.modulation_rate_hz / rate};

    FeedbackPath& path = setup_.tank.sounding;
    if (!keeps_memory) {
        setup_.tank.draining = path;
        const std::size_t drained = FadeTable::frames_at(rate) + most_frames + drain_length_;
        if (path.memory) draining_frames_ = std::max(draining_frames_, drained);
        path.memory = make_inner_delays(network.feedback, block_size_);
    }
    path.program = std::make_shared<Program>(network, block_size_, movement);
    decay_correction_.apply_to(*path.program, network);
    if (const auto& draining = setup_.tank.draining.program) {
        setup_.tank.draining_gains = draining_gains(*draining, *path.program);
    }
    loop_frames_ = loop_frames(std::max(drain_length, drain_length_));
    note_hidden_frames(settings);
    drain_length_ = drain_length;
}

std::size_t VoicePlan::loop_frames(std::size_t drain_length) const {
    // A custom network may pass its sound through every line before an output hears it.
    const std::size_t passes = settings_.ffm == MatrixType::custom ? structure_->lines() : 1;
    const std::vector<int>& late = structure_->output_delays;
    return passes * (reach_frames_ + drain_length) + (late.empty() ? 0 : std::ranges::max(late));
}

void VoicePlan::note_hidden_frames(const Settings& settings) {
    const int wait = samples_in(std::max(longest_predelay_ms, wait_ms(settings)), *structure_);
    // All of the pre-delay must be empty before the voice sleeps, or a longer one would replay it.
    setup_.hidden_frames =
        std::max<std::size_t>(wait + loop_frames_, samples_in(longest_wait_ms, *structure_));
}

void VoicePlan::design_predelay(const Settings& settings) {
    // A tank that works in shorter blocks than the reverb is late by the difference.
    const auto late =
        static_cast<int>(shortest_main_delay(structure_->sample_rate) - block_size_.frames);
    const int samples = std::max(0, samples_in(wait_ms(settings), *structure_) - late);
    note_hidden_frames(settings);
    setup_.predelay = std::make_shared<Taps>(std::vector<int>(structure_->inputs(), samples));
}

}  // namespace ffdn
