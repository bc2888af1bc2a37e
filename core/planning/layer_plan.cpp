#include "core/planning/layer_plan.hpp"

#include <algorithm>
#include <cmath>

#include "core/design/decay_curve.hpp"
#include "core/design/main_delays.hpp"
#include "core/engine/layer.hpp"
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
    const bool changes_output =
        differ_in({balance, wet_chain, reflections, output_tuning}, before, after);
    return changes_output ? Transition::Kind::output : Transition::Kind::gains;
}

/// The most power that the levels which were asked for can add, as a multiple.
double intended_rise(const Settings& before, const Settings& after) {
    const auto power = [](const Settings& settings) {
        return std::pow(10, settings.early_db / 10) + std::pow(10, settings.late_db / 10);
    };
    double band_db = 0;
    for (std::size_t band = 0; band < band_count; ++band) {
        band_db = std::max(band_db, after.level_bands_db[band] - before.level_bands_db[band]);
    }
    const double shelf_db = std::max({0.0, after.level_low_db - before.level_low_db,
                                      after.level_high_db - before.level_high_db});
    return std::max(1.0, power(after) / power(before)) * std::pow(10, (band_db + shelf_db) / 10);
}

DynamicsSetup dynamics_of(const Settings& settings) {
    return {.duck_db = static_cast<float>(settings.duck_db),
            .duck_threshold_db = static_cast<float>(settings.duck_threshold_db),
            .duck_release_seconds = static_cast<float>(settings.duck_release_ms / 1000),
            .gate_seconds = static_cast<float>(settings.gate_ms / 1000),
            .gate_threshold = static_cast<float>(std::pow(10, settings.gate_threshold_db / 20))};
}

}  // namespace

LayerPlan::LayerPlan(Structures& structures, const Settings& settings)
    : settings_(settings), wet_chain_(design_wet_chain(settings, structures.format())) {
    const ReverbFormat& format = structures.format();
    start_voice(structures, settings);
    reflections_.follow(settings, format);
    design_transition(settings, format.sample_rate);
    layer_ =
        std::make_shared<Layer>(format.sample_rate, format.outputs,
                                BlockSize(shortest_main_delay(format.sample_rate)), setup(true));
}

void LayerPlan::elapse(std::size_t frames) {
    for (VoicePlan& voice : voices_) voice.elapse(frames);
}

bool LayerPlan::is_settling() const {
    return std::ranges::any_of(voices_, &VoicePlan::is_settling);
}

double LayerPlan::loudness() const {
    double loudest = reflections_.is_awake() ? silence_level : 0;
    for (const VoicePlan& voice : voices_) {
        loudest = std::max(loudest, voice.loudness() * std::pow(10, settings_.late_db / 20));
    }
    return loudest;
}

bool LayerPlan::can_move_towards(const Settings& wanted, bool is_silent) const {
    return voices_.front().needs_replacing(wanted, is_silent) ||
           voices_.front().allowed_now(wanted) != settings_ ||
           std::ranges::any_of(voices_, &VoicePlan::needs_followup_scene);
}

void LayerPlan::move_towards(Structures& structures, const Settings& wanted, bool is_silent) {
    const bool starts_anew = voices_.front().needs_replacing(wanted, is_silent);
    const Settings next = starts_anew ? wanted : voices_.front().allowed_now(wanted);
    if (starts_anew) {
        start_voice(structures, next);
    } else if (voices_.front().has_structure_of(next)) {
        voices_.front().retune(next);
    } else {
        voices_.front().restructure(structures.design(next), next);
    }
    let_old_voices_ring(wanted, starts_anew);

    const ReverbFormat& format = structures.format();
    reflections_.follow(next, format);
    if (wet_chain_differs(settings_, next)) wet_chain_ = design_wet_chain(next, format);
    design_transition(next, format.sample_rate);
    settings_ = next;
}

void LayerPlan::take_gains(const Settings& wanted) {
    copy_parameters({Change::gains}, wanted, settings_);
    transition_.kind = Transition::Kind::gains;
    transition_.intended_rise = 1;
}

LayerSetup LayerPlan::setup(bool is_current) const {
    const bool is_open = !(settings_.mute || settings_.bypass);
    LayerSetup setup{.layer = layer_,
                     .voices = {},
                     .late = static_cast<float>(level_gain(settings_.late_db)),
                     .early = reflections_.setup(),
                     .wet_chain = wet_chain_,
                     .transition = transition_,
                     .dynamics = dynamics_of(settings_),
                     .hears_input = is_open};
    setup.transition.takes_input = is_current && is_open && !settings_.freeze;

    for (const VoicePlan& voice : voices_) setup.voices.push_back(voice.setup());
    // A frozen network shuts its own input.
    setup.voices.front().send = is_current && is_open ? 1 : 0;
    setup.early.send = setup.transition.takes_input ? 1 : 0;
    setup.early.takes_impulse = !settings_.freeze;
    return setup;
}

void LayerPlan::start_voice(Structures& structures, const Settings& settings) {
    voices_.emplace(voices_.begin(), structures.design(settings), settings,
                    structures.format().layout);
}

void LayerPlan::let_old_voices_ring(const Settings& wanted, bool has_new_voice) {
    // The voice that has just been replaced stays, as it may have been fed since it was looked at.
    const auto older = voices_.begin() + (has_new_voice ? 2 : 1);
    voices_.erase(std::remove_if(older, voices_.end(),
                                 [](const VoicePlan& voice) { return voice.loudness() == 0; }),
                  voices_.end());
    if (voices_.size() > most_voices) {
        voices_.erase(
            std::ranges::min_element(voices_.begin() + 1, voices_.end(), {}, &VoicePlan::loudness));
    }
    for (std::size_t k = 1; k < voices_.size(); ++k) voices_[k].ring_out(wanted);
}

void LayerPlan::design_transition(const Settings& next, double sample_rate) {
    // A third of the decay time takes the old sound down by 20 dB, and a 13.8th by a factor of e.
    const DecayCurve curve(next, sample_rate);
    const double lag_seconds = voices_.front().lag_seconds();
    const double dying_seconds =
        next.freeze ? HUGE_VAL
                    : std::min(longest_settling_seconds,
                               60 / curve.decibels_per_second() * curve.longest_multiple() / 3);
    transition_ = {
        .kind = kind_of_change(settings_, next),
        .intended_rise = static_cast<float>(intended_rise(settings_, next)),
        .settling_seconds = 2 * std::max(lag_seconds, transition_.lag_seconds) + dying_seconds,
        .lag_seconds = lag_seconds,
        .build_up_seconds = next.decay_seconds / 13.8};
}

}  // namespace ffdn
