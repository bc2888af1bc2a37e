#include "server/control/fades.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/parameters/values.hpp"

namespace ffdn {
namespace {

/// The engine takes one short crossfade to reach a value, so it is asked for the one due by then.
constexpr double lead_seconds = 0.016;
/// A time is a sum of many steps, and may fall short by their rounding.
constexpr double rounding_seconds = 1e-7;

template <class SomeSettings>
auto& number_in(SomeSettings& settings, const Parameter& parameter, std::size_t band) {
    if (const auto* bands = std::get_if<Bands Settings::*>(&parameter.field)) {
        return (settings.**bands)[band];
    }
    return settings.*std::get<double Settings::*>(parameter.field);
}

}  // namespace

bool Fades::NumberFade::has_arrived(double later) const {
    return elapsed + later >= seconds - rounding_seconds;
}

double Fades::NumberFade::value_after(double later) const {
    if (has_arrived(later)) return to;
    if (elapsed + later == 0) return from;
    // A gate of 0 is off, which is next to the longest gate in sound, and not to the shortest.
    const auto position = [&](double value) {
        const bool is_beyond = parameter->is_off_beyond_maximum && value == parameter->off_at;
        return is_beyond ? 1 : to_norm(*parameter, value);
    };
    return from_norm(*parameter,
                     std::lerp(position(from), position(to), (elapsed + later) / seconds));
}

void Fades::start(const Parameter& parameter, std::optional<std::size_t> band, const Settings& from,
                  const Settings& to, double seconds) {
    stop(parameter, band);
    // A view has the same taper as the parameter that holds its value, so they fade alike.
    const Parameter& stored = parameter.as_stored();
    for (std::size_t k = 0; k < (stored.kind == Kind::bands ? band_count : 1); ++k) {
        const NumberFade fade{&stored,
                              k,
                              number_in(from, stored, k),
                              number_in(to, stored, k),
                              seconds,
                              stored.moves_a_delay()};
        if (k == band.value_or(k) && fade.from != fade.to) fades_.push_back(fade);
    }
    if (stored.moves_a_delay()) plan_crossfade();
}

void Fades::plan_crossfade() {
    is_crossfade_of_preset_ = is_crossfade_of_preset_ && crossfade_seconds_ > 0;
    if (!is_crossfade_of_preset_) {
        double soonest = HUGE_VAL;
        for (const NumberFade& fade : fades_) {
            if (fade.is_crossfaded) soonest = std::min(soonest, fade.seconds - fade.elapsed);
        }
        crossfade_seconds_ = soonest == HUGE_VAL ? 0 : soonest;
    }
    for (NumberFade& fade : fades_) fade.crossfade_to = fade.value_after(crossfade_seconds_);
    taken_over_.reset();
}

bool Fades::start_next_crossfade() {
    if (crossfade_seconds_ > 0) return false;
    plan_crossfade();
    return crossfade_seconds_ > 0;
}

void Fades::start_preset(const Settings& from, const Settings& to, double seconds) {
    stop_those_of_presets();
    for (const Parameter& parameter : parameters()) {
        if (parameter.scope != Scope::preset || !is_continuous(parameter)) continue;
        // If the new preset has no gate, the gate is off from the start.
        if (parameter.is_off_beyond_maximum && number_in(to, parameter, 0) == parameter.off_at) {
            continue;
        }
        start(parameter, {}, from, to, seconds);
    }
    for (NumberFade& fade : fades_) fade.is_crossfaded = fade.parameter->scope == Scope::preset;
    crossfade_seconds_ = seconds;
    is_crossfade_of_preset_ = true;
    plan_crossfade();
}

void Fades::start_scene(const Settings& from, const Settings& to, double seconds) {
    for (const Parameter& parameter : parameters()) {
        if (parameter.scope == Scope::reverb && is_continuous(parameter))
            start_scene_level(parameter, from, to, seconds);
    }
    start_preset(from, to, seconds);
}

void Fades::start_scene_from_silence(const Settings& from, const Settings& to, double seconds) {
    start_scene(from, to, 0);
    if (from.gain_db < to.gain_db) start_scene_level(parameter_named("gain"), from, to, seconds);
}

void Fades::start_scene_level(const Parameter& parameter, const Settings& from, const Settings& to,
                              double seconds) {
    start(parameter, {}, from, to, seconds);
    for (NumberFade& fade : fades_) fade.is_of_scene |= fade.parameter == &parameter;
}

void Fades::redirect(const Settings& now, const Settings& end) {
    for (NumberFade& fade : fades_) {
        const double to = number_in(end, *fade.parameter, fade.band);
        if (std::exchange(fade.to, to) == to) continue;
        fade.from = number_in(now, *fade.parameter, fade.band);
        fade.seconds -= std::exchange(fade.elapsed, 0);
        fade.crossfade_to = fade.value_after(crossfade_seconds_);
    }
}

void Fades::stop(const Parameter& parameter, std::optional<std::size_t> band) {
    if (crossfade_seconds_ > 0 && !band) taken_over_.set(parameter.as_stored().index());
    const bool had_crossfaded = std::ranges::any_of(fades_, &NumberFade::is_crossfaded);
    std::erase_if(fades_, [&](const NumberFade& fade) {
        return fade.parameter == &parameter.as_stored() && fade.band == band.value_or(fade.band);
    });
    if (had_crossfaded && std::ranges::none_of(fades_, &NumberFade::is_crossfaded)) {
        crossfade_seconds_ = 0;
    }
}

void Fades::stop_those_of_presets() {
    std::erase_if(fades_,
                  [](const NumberFade& fade) { return fade.parameter->scope == Scope::preset; });
    crossfade_seconds_ = 0;
}

Settings Fades::at_end(Settings settings) const {
    for (const NumberFade& fade : fades_) number_in(settings, *fade.parameter, fade.band) = fade.to;
    return settings;
}

Settings Fades::to_keep(Settings settings) const {
    const bool is_between_presets = is_crossfade_of_preset_ && crossfade_seconds_ > 0;
    for (const NumberFade& fade : fades_) {
        double& number = number_in(settings, *fade.parameter, fade.band);
        if (fade.is_crossfaded && is_between_presets) number = fade.crossfade_to;
        if (fade.is_of_scene) number = fade.to;
    }
    return settings;
}

Settings Fades::for_engine(Settings settings) const {
    for (const NumberFade& fade : fades_) {
        number_in(settings, *fade.parameter, fade.band) =
            fade.is_crossfaded ? fade.crossfade_to : fade.value_after(lead_seconds);
    }
    return settings;
}

Arrival Fades::with_crossfade(Arrival arrival) const {
    arrival.keeps_fading = crossfade_seconds_ > 0;
    if (arrival.keeps_fading) arrival.taken_over = taken_over_;
    return arrival;
}

void Fades::advance(double seconds, Settings& settings) {
    for (NumberFade& fade : fades_) {
        number_in(settings, *fade.parameter, fade.band) = fade.value_after(seconds);
        fade.elapsed += seconds;
    }
    std::erase_if(fades_, [](const NumberFade& fade) { return fade.has_arrived(0); });
    crossfade_seconds_ -= seconds;
    if (crossfade_seconds_ < rounding_seconds) crossfade_seconds_ = 0;
}

}  // namespace ffdn
