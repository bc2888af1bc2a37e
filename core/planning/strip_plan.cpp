#include "core/planning/strip_plan.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include "core/design/matrix_shape.hpp"
#include "core/parameters/changes.hpp"
#include "core/planning/transition.hpp"

namespace ffdn {
namespace {

/// Each costs as much processor time as a whole reverb.
constexpr std::size_t most_layers = 4;
/// Past this many that share the input, a further fade changes the newest. Otherwise a fader that
/// sends a stream of short fades would have each layer dropped before it was heard.
constexpr std::ptrdiff_t most_fading_layers = 3;

}  // namespace

StripPlan::StripPlan(ReverbFormat format, const Settings& settings)
    : structures_(std::move(format)), sounds_{{settings}}, reached_(settings) {
    design(true);
}

void StripPlan::take(const Request& request, std::uint64_t frame, bool is_cue) {
    // This alone can throw, so a request is taken whole or not at all.
    sounds_.reserve(sounds_.size() + most_fading_layers + 1);
    if (std::exchange(clears_, request.clears) != request.clears) {
        std::erase_if(sounds_, [](const Sound& sound) { return sound.input.is_shut(); });
        for (Sound& sound : sounds_) sound.layer.reset();
        has_new_sound_ = true;
    }

    const Arrival& arrival = request.arrival;
    if (!arrival.is_edit()) start_fade(request, frame);
    if (arrival.fade_seconds == 0 && (arrival.is_preset || !arrival.keeps_fading)) end_fade();
    if (arrival.is_edit()) edit(request, is_cue);
    // After each request, so that an old layer keeps the edits that came before its replacement.
    replace_layers(false, is_cue);

    if (request.shed == Shed::fading) end_fade();
    if (request.shed == Shed::nothing) return;
    has_new_shares_ |= 0 < std::erase_if(sounds_, [&](const Sound& sound) {
                           return sound.input.to == 0 && sound.input.share_at(frame) == 0;
                       });
}

void StripPlan::edit(const Request& request, bool is_cue) {
    for (Sound& sound : std::span(sounds_).subspan(1)) {
        bool (*reaches)(const Parameter&) = [](const Parameter&) { return true; };
        if (sound.input.is_shut() && sound.spills) {
            reaches = [](const Parameter& row) { return row.scope == Scope::reverb; };
        } else if (sound.input.is_shut() && is_cue) {
            // To retune every old loop would hold the cue up. The added decay stands in for that.
            reaches = [](const Parameter& row) {
                return row.scope == Scope::reverb || row.change == Change::dynamics ||
                       row.change == Change::balance || row.change == Change::wet_chain;
            };
        } else if (sound.input.is_shut()) {
            reaches = [](const Parameter& row) { return !row.moves_a_delay(); };
        }
        copy_edit(wanted(), request.settings, reaches, sound.wanted);
        if (!sound.input.is_shut())
            copy_set(request.arrival.taken_over, request.settings, sound.wanted);
    }
    sounds_.front().wanted = request.settings;
}

void StripPlan::start_fade(const Request& request, std::uint64_t frame) {
    const double seconds = request.arrival.fade_seconds;
    const auto fading =
        std::ranges::count_if(sounds_, [](const Sound& sound) { return !sound.input.is_shut(); });
    const bool is_new =
        request.settings != wanted() && (fading < most_fading_layers || seconds == 0);
    if (is_new) sounds_.insert(sounds_.begin(), {request.settings, no_input});
    sounds_.front().wanted = request.settings;
    has_new_sound_ |= is_new;

    const double frames = seconds * structures_.format().sample_rate;
    for (Sound& sound : sounds_) {
        const bool is_newest = &sound == sounds_.data();
        sound.input = {sound.input.share_at(frame), is_newest ? 1.0 : 0.0, frame, frames, !is_new};
        sound.spills |= !is_newest && request.arrival.is_preset;
        // A full queue may have merged the edit that switched it into this request.
        sound.wanted.freeze = request.settings.freeze;
    }
    has_new_shares_ = true;
}

void StripPlan::postpone_fade(std::uint64_t from, std::uint64_t to) {
    for (Sound& sound : sounds_) sound.input.postpone(from, to);
}

void StripPlan::even_out_fade() {
    for (Sound& sound : sounds_) {
        InputFade& input = sound.input;
        input.alike_from = input.alike_to = 0;
        double lead_seconds = 0;
        for (const Sound& other : sounds_) {
            if (&other == &sound || input.is_shut() || other.input.is_shut()) continue;
            lead_seconds = std::max(lead_seconds, mean_arrival_seconds(sound.wanted) -
                                                      mean_arrival_seconds(other.wanted));
            const double alike = correlation(sound.wanted, other.wanted);
            input.alike_from += alike * other.input.from;
            input.alike_to += alike * other.input.to;
        }
        input.lead_frames = lead_seconds * structures_.format().sample_rate;
    }
}

void StripPlan::end_fade() {
    for (Sound& sound : std::span(sounds_).subspan(1)) {
        has_new_shares_ |= !std::exchange(sound.input, no_input).is_shut();
    }
    sounds_.front().input = {};
}

void StripPlan::elapse(std::size_t frames) {
    for (Sound& sound : sounds_) {
        if (sound.layer) sound.layer->elapse(frames);
    }
}

bool StripPlan::is_settling() const {
    return std::ranges::any_of(sounds_, [](const Sound& sound) {
        return !sound.layer || sound.layer->voice().is_settling();
    });
}

bool StripPlan::has_work(bool is_silent) const {
    return has_new_shares_ || std::ranges::any_of(sounds_, [&](const Sound& sound) {
               return !sound.layer || sound.layer->can_move_towards(sound.wanted) ||
                      sound.layer->voice().needs_replacing(sound.wanted, is_silent);
           });
}

void StripPlan::replace_layers(bool is_silent, bool is_cue) {
    for (auto sound = sounds_.begin(); sound != sounds_.end(); ++sound) {
        const auto needs_replacing = [&](const VoicePlan& voice) {
            return voice.needs_replacing(sound->wanted, is_silent) ||
                   (is_cue && sound == sounds_.begin() &&
                    voice.allowed_now(sound->wanted) != sound->wanted);
        };
        if (sound->layer && needs_replacing(sound->layer->voice())) {
            const Sound heir{sound->wanted, std::exchange(sound->input, no_input), sound->spills};
            sound->wanted = is_silent ? sound->layer->settings() : sound->accepted;
            // What follows the loop changes as ever. The loop only freezes: with the old delays,
            // the new tuning could be far too loud.
            using enum Change;
            copy_parameters({dynamics, balance, wet_chain}, heir.wanted, sound->wanted);
            sound->wanted.freeze = heir.wanted.freeze;
            if (!heir.input.is_shut()) sound = sounds_.insert(sound, heir) + 1;
        }
        sound->accepted = sound->wanted;
    }
}

void StripPlan::design(bool is_silent) {
    replace_layers(is_silent);
    drop_quiet_sounds();
    even_out_fade();
    double longest_decay = 0;
    for (Sound& sound : sounds_) {
        if (!sound.layer) sound.layer.emplace(structures_, sound.wanted);
        LayerPlan& layer = *sound.layer;
        if (layer.can_move_towards(sound.wanted)) layer.move_towards(structures_, sound.wanted);
        sound.is_fed = !sound.input.is_shut();
        if (sound.is_fed) longest_decay = std::max(longest_decay, sound.wanted.decay_seconds);
        if (&sound != sounds_.data()) continue;
        transition_ =
            plan_transition(transition_, reached_, layer.settings(), layer.voice().lag_seconds(),
                            structures_.format().sample_rate);
        reached_ = layer.settings();
    }
    // An old tail may last as long as any sound that has input, so a fade cuts none before it ends.
    for (Sound& sound : sounds_) {
        if (sound.is_fed || sound.spills) continue;
        sound.added_decay_db_per_second =
            static_cast<float>(std::max(0.0, 60 / longest_decay - 60 / sound.wanted.decay_seconds));
    }
    if (has_new_sound_) transition_.kind = Transition::Kind::output;
    has_new_sound_ = has_new_shares_ = false;
}

void StripPlan::drop_quiet_sounds() {
    std::erase_if(sounds_, [](const Sound& sound) {
        return sound.input.is_shut() && (!sound.layer || (!sound.is_fed && sound.loudness() == 0));
    });
    while (sounds_.size() > most_layers) {
        sounds_.erase(std::ranges::min_element(sounds_, {}, [](const Sound& sound) {
            return sound.input.is_shut() ? sound.loudness() : HUGE_VAL;
        }));
    }
}

void StripPlan::give_up_new_layers() {
    const Settings settings = wanted();
    if (std::ranges::none_of(sounds_, [](const Sound& sound) { return !!sound.layer; })) return;
    if (std::erase_if(sounds_, [](const Sound& sound) { return !sound.layer; }) == 0) return;
    sounds_.front().wanted = settings;
    sounds_.front().spills = false;
    end_fade();
}

StripSetup StripPlan::setup() const {
    StripSetup setup{.layers = {},
                     .clears = clears_,
                     .transition = transition_,
                     .ffm = reached_.ffm,
                     .stages = matrix_shape(reached_, structures_.format().sample_rate).stages};
    for (const Sound& sound : sounds_) {
        if (!sound.layer) continue;
        LayerSetup& layer = setup.layers.emplace_back(sound.layer->setup());
        layer.input = sound.input;
        layer.added_decay_db_per_second = sound.wanted.freeze ? 0 : sound.added_decay_db_per_second;
    }
    return setup;
}

}  // namespace ffdn
