#include "server/control/reverb.hpp"

#include <algorithm>

#include "core/parameters/refusal.hpp"
#include "core/parameters/values.hpp"
#include "core/parameters/words.hpp"

namespace ffdn {
namespace {

constexpr std::size_t longest_name = 32;

/// The names that release 1 refused. This list never grows, because a user's reverb may already
/// have any other name. Where a later address has a reverb's name, the reverb wins.
constexpr std::string_view reserved_names[] = {
    // Parameters
    "ffm", "unitary", "lines", "stages", "degree", "spread", "density", "seed", "size", "predelay",
    "width", "modulation", "modulation_rate", "decay", "decay_low", "decay_high", "crossover_low",
    "crossover_high", "decay_bands", "low_cut", "high_cut", "mix", "gain", "freeze", "bypass",
    "mute",
    // Commands
    "save", "clear", "impulse", "presets", "sync", "subscribe", "unsubscribe", "ping", "auth",
    "help", "quit",
    // Status fields
    "version", "audio", "api", "sample_rate", "block", "latency_ms", "frames", "xruns", "load",
    "load_peak", "realtime", "simd", "clients", "level_in", "level_out", "limited",
    // Others
    "preset", "status", "norm", "text", "error", "server", "midi"};

}  // namespace

Settings ReverbState::for_engine() const {
    Settings played = within_limits(fades.for_engine(settings));
    // The dry sound was at full level already, so this passes no lock on `bypass`.
    if (is_muted_by_panic && played.keep_dry && played.mute) {
        played.mute = false;
        played.bypass = true;
    }
    return played;
}

void ReverbState::keep_to_limits() {
    if (limits.is_empty()) return;
    settings = within_limits(settings);
    if (fades.are_running()) fades.redirect(settings, within_limits(fades.at_end(settings)));
    if (!limits.of(parameter_named("mute")).allows(0)) {
        mute_is_chosen = true;
        is_muted_by_panic = false;
    }
}

Settings ReverbState::within_limits(const Settings& wanted) const {
    Settings allowed = limits.clamp(wanted, sample_rate);
    allowed.mute |= wanted.mute && is_muted_despite_lock();
    return allowed;
}

Settings ReverbState::as_loaded(const Settings& preset_settings) const {
    return within_limits(with_preset(settings, preset_settings));
}

bool ReverbState::is_muted_despite_lock() const {
    return settings.mute && (is_muted_by_panic || !mute_is_chosen) &&
           !limits.of(parameter_named("mute")).allows(1);
}

void ReverbState::take_history(const ReverbState& old) {
    before_change = old.before_change;
    if (before_change) {
        before_change->setlist_place =
            place_after_edit(old.setlist, before_change->setlist_place, setlist);
    }
    is_being_edited = old.is_being_edited;
    if (preset == old.preset) being_saved_as = old.being_saved_as;
}

void ReverbState::take_fades(const ReverbState& old) {
    const Settings end = within_limits(old.sound().settings);
    fades = old.fades;
    for (const Parameter& parameter : parameters()) {
        if (parameter.is_stored() && get_value(parameter, settings) != get_value(parameter, end))
            fades.stop(parameter);
        // The sound that is fading out may be past a new limit, and this gives it the new value
        // too.
        const Limit now = limits.of(parameter);
        const Limit before = old.limits.of(parameter);
        const bool is_narrower = now.low > before.low || now.high < before.high ||
                                 (now.left_out & ~before.left_out).any();
        if (is_narrower && parameter.scope != Scope::reverb && fades.crossfade_seconds() > 0)
            fades.stop(parameter);
    }
    fades.advance(0, settings);
}

void check_reverb_name(std::string_view name) {
    const bool well_formed =
        !name.empty() && name.size() <= longest_name && name[0] >= 'a' && name[0] <= 'z' &&
        name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") == name.npos;
    if (!well_formed) {
        throw Refusal(ErrorCode::range,
                      "a reverb's name is up to 32 of a-z, 0-9 and _, and starts with a letter; " +
                          in_quotes(name) + " doesn't fit");
    }
    if (std::ranges::count(reserved_names, name) > 0) {
        throw Refusal(ErrorCode::range, "a reverb can't be named " + in_quotes(name) +
                                            ", which is reserved for an address");
    }
}

}  // namespace ffdn
