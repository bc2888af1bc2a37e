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
    Settings played = fades.for_engine(settings);
    if (is_muted_by_panic && played.keep_dry && played.mute) {
        played.mute = false;
        played.bypass = true;
    }
    return played;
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
    const Settings end = old.sound().settings;
    fades = old.fades;
    for (const Parameter& parameter : parameters()) {
        if (parameter.is_stored() && get_value(parameter, settings) != get_value(parameter, end))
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
