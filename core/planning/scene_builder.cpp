#include "core/planning/scene_builder.hpp"

#include <algorithm>
#include <cmath>

#include "core/design/decay_curve.hpp"
#include "core/design/matrix_shape.hpp"
#include "core/parameters/changes.hpp"
#include "core/planning/wet_stages.hpp"

namespace ffdn {
namespace {

/// The one that takes input, and two that ring out.
constexpr std::size_t most_voices = 3;
/// A new sound that is rightly louder than the old one is kept waiting for no longer than this.
constexpr double longest_settling_seconds = 10;

Transition::Kind kind_of_change(const Settings& before, const Settings& after) {
    using enum Change;
    if (differ_in({predelay, tuning, structure}, before, after)) return Transition::Kind::loop;
    const bool changes_output = differ_in({wet_chain, output_tuning}, before, after);
    return changes_output ? Transition::Kind::output : Transition::Kind::gains;
}

}  // namespace

SceneBuilder::SceneBuilder(ReverbFormat format, const Settings& settings)
    : format_(std::move(format)),
      settings_(settings),
      wet_chain_(design_wet_chain(settings, format_)) {
    start_voice(settings);
    design_transition(Transition::Kind::gains, settings);
}

void SceneBuilder::elapse(std::size_t frames) {
    for (VoicePlan& voice : voices_) voice.elapse(frames);
}

bool SceneBuilder::is_settling() const {
    return voices_.empty() || std::ranges::any_of(voices_, &VoicePlan::is_settling);
}

bool SceneBuilder::can_move_towards(const Settings& wanted, bool is_silent) const {
    return voices_.empty() || voices_.front().needs_replacing(wanted, is_silent) ||
           voices_.front().allowed_now(wanted) != settings_ ||
           std::ranges::any_of(voices_, &VoicePlan::needs_followup_scene);
}

void SceneBuilder::move_towards(const Settings& wanted, bool clear, bool is_silent) {
    clear = clear || voices_.empty();
    const bool starts_anew = clear || voices_.front().needs_replacing(wanted, is_silent);
    const Settings next = starts_anew ? wanted : voices_.front().allowed_now(wanted);
    if (clear) voices_.clear();
    if (starts_anew) {
        start_voice(next);
    } else if (voices_.front().has_structure_of(next)) {
        voices_.front().retune(next);
    } else {
        voices_.front().restructure(structure_for(next), next);
    }

    // The voice that has just been replaced stays, as it may have been fed since it was looked at.
    const auto ringing = voices_.begin() + 1;
    const auto older = std::min(voices_.end(), ringing + (starts_anew && !clear ? 1 : 0));
    voices_.erase(std::remove_if(older, voices_.end(),
                                 [](const VoicePlan& voice) { return voice.loudness() == 0; }),
                  voices_.end());
    if (voices_.size() > most_voices) {
        voices_.erase(
            std::ranges::min_element(voices_.begin() + 1, voices_.end(), {}, &VoicePlan::loudness));
    }
    for (std::size_t k = 1; k < voices_.size(); ++k) voices_[k].ring_out(wanted);

    if (differ_in({Change::wet_chain}, settings_, next))
        wet_chain_ = design_wet_chain(next, format_);
    design_transition(kind_of_change(settings_, next), next);
    settings_ = next;
}

bool SceneBuilder::move_without_design(const Settings& wanted, bool clear) {
    const Settings before = settings_;
    copy_parameters({Change::gains}, wanted, settings_);
    if (clear) voices_.clear();
    transition_.kind = Transition::Kind::gains;
    return clear || settings_ != before;
}

Scene SceneBuilder::scene() const {
    const double mix = settings_.mix;
    const double dry = settings_.bypass ? 1 : 1 - mix;
    Scene scene{.voices = {},
                .wet_chain = wet_chain_,
                .dry = settings_.mute ? 0 : static_cast<float>(dry),
                .wet = static_cast<float>(mix * std::pow(10, settings_.gain_db / 20)),
                .ffm = settings_.ffm,
                .stages = matrix_shape(settings_, format_.sample_rate).stages,
                .transition = transition_};
    scene.transition.takes_input = !(settings_.mute || settings_.bypass || settings_.freeze);
    for (const VoicePlan& voice : voices_) scene.voices.push_back(voice.setup());
    if (!voices_.empty()) scene.voices.front().send = settings_.mute || settings_.bypass ? 0 : 1;
    return scene;
}

Structure SceneBuilder::structure_for(const Settings& settings) {
    const bool is_custom = settings.ffm == MatrixType::custom;
    if (is_custom && custom_) return custom_;
    Structure structure = std::make_shared<const Network>(design_structure(settings, format_));
    if (is_custom) custom_ = structure;
    return structure;
}

void SceneBuilder::start_voice(const Settings& settings) {
    voices_.emplace(voices_.begin(), structure_for(settings), settings);
}

void SceneBuilder::design_transition(Transition::Kind kind, const Settings& settings) {
    // A third of the decay time takes the old sound down by 20 dB, and a 13.8th by a factor of e.
    const DecayCurve curve(settings, format_.sample_rate);
    const double lag_seconds = voices_.front().lag_seconds();
    const double dying_seconds =
        settings.freeze ? HUGE_VAL
                        : std::min(longest_settling_seconds,
                                   60 / curve.decibels_per_second() * curve.longest_multiple() / 3);
    transition_ = {
        .kind = kind,
        .settling_seconds = 2 * std::max(lag_seconds, transition_.lag_seconds) + dying_seconds,
        .lag_seconds = lag_seconds,
        .build_up_seconds = settings.decay_seconds / 13.8};
}

}  // namespace ffdn
