#include "core/planning/scene_builder.hpp"

#include <algorithm>
#include <cmath>

#include "core/design/filters.hpp"
#include "core/design/main_delays.hpp"
#include "core/matrices/matrices.hpp"

namespace ffdn {
namespace {

/// The one that takes input, and two that ring out.
constexpr std::size_t most_voices = 3;
/// A new sound that is rightly louder than the old one is kept waiting for no longer than this.
constexpr double longest_settling_seconds = 10;

Transition::Kind kind_of_change(Settings before, const Settings& after) {
    before.mix = after.mix;
    before.gain_db = after.gain_db;
    before.bypass = after.bypass;
    before.mute = after.mute;
    if (before == after) return Transition::Kind::gains;
    before.low_cut_hz = after.low_cut_hz;
    before.high_cut_hz = after.high_cut_hz;
    before.width = after.width;
    return before == after ? Transition::Kind::output : Transition::Kind::loop;
}

}  // namespace

SceneBuilder::SceneBuilder(ReverbFormat format, const Settings& settings)
    : format_(std::move(format)), settings_(settings) {
    start_voice(settings);
    design_cuts(settings);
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

    design_cuts(next);
    design_transition(kind_of_change(settings_, next), next);
    settings_ = next;
}

bool SceneBuilder::move_without_design(const Settings& wanted, bool clear) {
    const Settings before = settings_;
    settings_.mix = wanted.mix;
    settings_.gain_db = wanted.gain_db;
    settings_.bypass = wanted.bypass;
    settings_.mute = wanted.mute;
    if (clear) voices_.clear();
    transition_.kind = Transition::Kind::gains;
    return clear || settings_ != before;
}

Scene SceneBuilder::scene() const {
    const double mix = settings_.mix;
    const double dry = settings_.bypass ? 1 : 1 - mix;
    Scene scene{.voices = {},
                .cuts = cuts_,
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

void SceneBuilder::design_cuts(const Settings& settings) {
    Filter filter = cuts(settings, format_.sample_rate);
    if (filter == cut_filter_) return;
    cut_filter_ = std::move(filter);
    const BlockSize block_size(shortest_main_delay(format_.sample_rate));
    cuts_ = cut_filter_.empty()
                ? nullptr
                : std::make_shared<ChannelFilter>(cut_filter_, format_.outputs, block_size);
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
