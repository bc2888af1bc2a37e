#include "server/control/fades.hpp"

#include <cmath>

#include "core/parameters/values.hpp"

namespace ffdn {
namespace {

/// `density` is stored as `spread`. Both have a logarithmic taper, so they fade alike.
const Parameter& as_stored(const Parameter& parameter) {
    return parameter_named(parameter.is_stored() ? parameter.name : "spread");
}

template <class SomeSettings>
auto& number_in(SomeSettings& settings, const Parameter& parameter, std::size_t band) {
    if (const auto* bands = std::get_if<Bands Settings::*>(&parameter.field)) {
        return (settings.**bands)[band];
    }
    return settings.*std::get<double Settings::*>(parameter.field);
}

}  // namespace

bool Fades::NumberFade::has_arrived(double later) const {
    // The time is a sum of many steps, and may fall short by their rounding.
    return elapsed + later >= seconds - 1e-7;
}

void Fades::start(const Parameter& parameter, std::optional<std::size_t> band, const Settings& from,
                  const Settings& to, double seconds) {
    stop(parameter, band);
    const Parameter& stored = as_stored(parameter);
    for (std::size_t k = 0; k < (stored.kind == Kind::bands ? band_count : 1); ++k) {
        const NumberFade fade{&stored, k, number_in(from, stored, k), number_in(to, stored, k),
                              seconds};
        if (k == band.value_or(k) && fade.from != fade.to) fades_.push_back(fade);
    }
}

void Fades::stop(const Parameter& parameter, std::optional<std::size_t> band) {
    std::erase_if(fades_, [&](const NumberFade& fade) {
        return fade.parameter == &as_stored(parameter) && fade.band == band.value_or(fade.band);
    });
}

void Fades::stop_those_of_presets() {
    std::erase_if(fades_,
                  [](const NumberFade& fade) { return fade.parameter->scope == Scope::preset; });
}

Settings Fades::after(double seconds, Settings settings) const {
    for (const NumberFade& fade : fades_) {
        const Parameter& parameter = *fade.parameter;
        const double time = fade.elapsed + seconds;
        double& number = number_in(settings, parameter, fade.band);
        if (fade.has_arrived(seconds)) {
            number = fade.to;
        } else if (time == 0) {
            number = fade.from;
        } else {
            number =
                from_norm(parameter, std::lerp(to_norm(parameter, fade.from),
                                               to_norm(parameter, fade.to), time / fade.seconds));
        }
    }
    return settings;
}

void Fades::advance(double seconds, Settings& settings) {
    settings = after(seconds, settings);
    for (NumberFade& fade : fades_) fade.elapsed += seconds;
    std::erase_if(fades_, [](const NumberFade& fade) { return fade.has_arrived(0); });
}

}  // namespace ffdn
