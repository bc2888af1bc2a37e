#include "core/planning/voice_plan.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "core/design/energy.hpp"
#include "core/design/main_delays.hpp"
#include "core/engine/voice.hpp"
#include "core/parameters/changes.hpp"
#include "core/planning/level_correction.hpp"

namespace ffdn {
namespace {

/// At full depth, pairs of lines turn by up to about 60 degrees.
constexpr double deepest_modulation = 0.6;

/// The input is turned up to make good the loss of one pass through the loop. If a new structure
/// moves that loss by more than this, its delays can't safely take over the old one's sound.
constexpr double largest_jump_of_loss_db = 10;
/// A sound that loses more than this on each pass has no tail to pass on, only such turned-up
/// input. It takes the small steps of a fader, but none as large as this.
constexpr double dead_loss_db = 30;

/// Level corrections multiply up when sizes and matrices change in turn. Without a limit, here
/// 72 dB, what the delays hold would in time overflow or vanish. A new voice starts at 1 again.
constexpr double furthest_gain = 4096;

/// In dB a second: in the middle, in the bass and in the treble.
std::array<double, 3> decay_rates(const Settings& settings) {
    const double middle = 60 / (settings.decay_seconds * settings.decay_bands[band_count / 2]);
    return {middle, middle / settings.decay_low, middle / settings.decay_high};
}

constexpr Changes tuning_changes = {Change::tuning, Change::output_tuning};

/// The tail waits for both delays.
constexpr double longest_wait_ms = longest_predelay_ms + longest_late_delay_ms;
double wait_ms(const Settings& settings) { return settings.predelay_ms + settings.late_delay_ms; }

double seconds_per_pass(const Network& network) {
    return (mean_delay(network.delays) + mean_delay(network.feedback)) / network.sample_rate;
}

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
    const double longest = static_cast<double>(setup_.hidden_frames) / structure_->sample_rate;
    if (settings_.ffm == MatrixType::custom) return longest;
    return wait_ms(settings_) / 1000 + seconds_per_pass(*structure_);
}

void VoicePlan::elapse(std::size_t frames) {
    draining_frames_ -= std::min(draining_frames_, frames);
    decay_correction_.elapse(frames);
}

bool VoicePlan::has_structure_of(const Settings& settings) const {
    const bool are_both_custom =
        settings.ffm == MatrixType::custom && settings.ffm == settings_.ffm;
    return are_both_custom || !differ_in({Change::structure}, settings, settings_);
}

bool VoicePlan::needs_replacing(const Settings& wanted, bool is_silent) const {
    const double pass_seconds = seconds_per_pass(*structure_);
    const std::array old_rates = decay_rates(settings_);
    const std::array new_rates = decay_rates(wanted);
    if (pass_seconds * old_rates[0] > dead_loss_db && !settings_.freeze) {
        for (std::size_t k = 0; k < old_rates.size(); ++k) {
            if (pass_seconds * std::abs(new_rates[k] - old_rates[k]) > dead_loss_db) return true;
        }
    }
    if (has_structure_of(wanted)) return false;
    const auto loss_db = [](const Settings& sound) {
        return sound.freeze ? 0 : sound.size_metres / speed_of_sound * decay_rates(sound)[0];
    };
    return is_silent || wanted.lines != settings_.lines || wanted.ffm == MatrixType::custom ||
           settings_.ffm == MatrixType::custom ||
           std::abs(loss_db(wanted) - loss_db(settings_)) > largest_jump_of_loss_db ||
           std::max(output_gain(), 1 / output_gain()) > furthest_gain;
}

VoicePlan::State VoicePlan::state() const {
    if (!setup_.tank.draining.memory) return State::steady;
    return draining_frames_ == 0 ? State::drained : State::draining;
}

double VoicePlan::output_gain() const {
    return setup_.levelling ? setup_.levelling->output_gains.back() : 1;
}

Settings VoicePlan::allowed_now(Settings wanted) const {
    if (state() != State::draining) return wanted;
    copy_parameters({Change::structure}, settings_, wanted);
    if (has_fir(structure_->feedback)) copy_parameters(tuning_changes, settings_, wanted);
    return wanted;
}

void VoicePlan::move_to(Structures& structures, const Settings& settings) {
    if (state() == State::drained) setup_.tank.draining = {};
    if (!has_structure_of(settings)) {
        const Structure old = std::exchange(structure_, structures.design(settings));
        const bool keeps_memory = share_memory(old->feedback, structure_->feedback);
        if (!keeps_memory) {
            const auto correction = plan_level_correction(*old, *structure_, output_gain());
            setup_.levelling = correction.levelling;
            draining_frames_ = correction.unsteady_frames;
        }
        design_program(settings, keeps_memory);
    } else if (differ_in(tuning_changes, settings, settings_)) {
        design_program(settings, !has_fir(structure_->feedback));
    }
    design_predelay(settings);
    settings_ = settings;
}

void VoicePlan::design_program(const Settings& settings, bool keeps_memory) {
    const double rate = structure_->sample_rate;
    const std::size_t drain_length = drain_samples(structure_->feedback);
    const Network network = design_sound(*structure_, settings, layout_);
    if (loudness() == 0) decay_correction_.forget();
    decay_correction_.note(network, DecayCurve(settings, rate).decibels_per_second());
    const Modulation movement{deepest_modulation * settings.modulation,
                              2 * std::numbers::pi * settings.modulation_rate_hz / rate};

    CorrectedPath& path = setup_.tank.sounding;
    if (!keeps_memory) {
        setup_.tank.draining = path;
        const std::size_t drained = FadeTable::frames_at(rate) + most_frames + drain_length_;
        if (path.memory) draining_frames_ = std::max(draining_frames_, drained);
        path.memory = make_inner_delays(network.feedback, block_size_);
    }
    path.program = std::make_shared<Program>(network, block_size_, movement);
    path.corrections = std::make_shared<CorrectionGains>(decay_correction_.gains_for(network),
                                                         network, block_size_);

    // A custom network may pass its sound through every line before an output hears it.
    const std::size_t passes = settings.ffm == MatrixType::custom ? network.lines() : 1;
    const std::vector<int>& late = network.output_delays;
    loop_frames_ = passes * (reach_frames_ + std::max(drain_length, drain_length_)) +
                   (late.empty() ? 0 : std::ranges::max(late));
    drain_length_ = drain_length;
}

void VoicePlan::design_predelay(const Settings& settings) {
    // All of the pre-delay must be empty before the voice sleeps, or a longer one would replay it.
    const int wait = samples_in(std::max(longest_predelay_ms, wait_ms(settings)), *structure_);
    setup_.hidden_frames =
        std::max<std::size_t>(wait + loop_frames_, samples_in(longest_wait_ms, *structure_));
    if (setup_.predelay && wait_ms(settings) == wait_ms(settings_)) return;
    // A tank that works in shorter blocks than the reverb is late by the difference.
    const auto late =
        static_cast<int>(shortest_main_delay(structure_->sample_rate) - block_size_.frames);
    const int samples = std::max(0, samples_in(wait_ms(settings), *structure_) - late);
    setup_.predelay = std::make_shared<Taps>(std::vector<int>(structure_->inputs(), samples));
}

}  // namespace ffdn
