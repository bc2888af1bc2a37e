#include "server/settings/startup.hpp"

#include <stdexcept>

#include "core/parameters/text.hpp"
#include "core/parameters/utf8.hpp"
#include "core/parameters/values.hpp"
#include "core/parameters/words.hpp"
#include "server/settings/parameter_keys.hpp"

namespace ffdn {
namespace {

constexpr std::string_view needs_network = "ffm custom needs a 'network' key in the configuration";

bool lacks_network(const Sound& sound, const ReverbConfiguration& reverb) {
    return sound.settings.ffm == MatrixType::custom && !reverb.custom;
}

std::optional<std::string> value_in(const ConfiguredSound& sound, std::string_view name) {
    const auto found = sound.values.find(std::string(name));
    return found == sound.values.end() ? std::nullopt : std::optional(found->second);
}

bool names_another_preset(const SavedReverb& saved, const ConfiguredSound& now) {
    return fold_case(saved.configured.preset) != fold_case(now.preset);
}

/// Clients can replace any preset but the factory's.
bool is_users(const std::string& name, const PresetLibrary& presets) {
    const std::optional<Preset> preset = presets.peek(name);
    return preset && !preset->is_factory;
}

/// Like `change_sound`, on top of a sound that clients can change. Its `lines` may put a `density`
/// out of reach, or it may have lost its recording, and that must not stop a start.
void change_stored_sound(Sound& sound, std::string_view name, std::string_view text,
                         const PresetLibrary& presets, double sample_rate, const Warn& warn) {
    try {
        change_sound(sound, name, text, presets, sample_rate);
    } catch (const Refusal& refusal) {
        if (equal_ignoring_case(name, "preset")) throw;
        const Parameter& parameter = parameter_named(name);
        const Value value = parse_value(parameter, text);
        check_range(parameter, value);
        if (!parameter.is_stored()) {
            set_value(parameter, sound.settings,
                      nearest_value(parameter, sound.settings, value, sample_rate), sample_rate);
        }
        const Value reached = get_value(parameter, sound.settings, sample_rate);
        warn(std::string(refusal.what()) + "; for now it is " + format_value(parameter, reached));
    }
}

/// It is no error, since a reload that was refused would leave the old limits in force.
void warn_if_past_limit(const Limits& limits, std::string_view name, std::string_view text,
                        const Warn& warn) {
    const Parameter* parameter = find_parameter(name);
    if (parameter == nullptr) return;
    const Value value = parse_value(*parameter, text);
    if (limits.nearest(*parameter, value) != value)
        warn(limits.why_not(*parameter, value) + "; the limit holds");
}

/// For a preset that a client has given `ffm custom`.
void do_without_network(Sound& sound, const Warn& warn) {
    sound.settings.ffm = Settings{}.ffm;
    warn(std::string(needs_network) + ", so " + in_quotes(sound.preset) + " plays as " +
         std::string(name_of(sound.settings.ffm)));
}

/// As when a client loads the sound's preset by its name.
std::size_t place_of(const Sound& sound, const SetList& list, std::size_t place) {
    return place_of_preset(list, place, [key = fold_case(sound.preset)](const std::string& name) {
        return fold_case(name) == key;
    });
}

/// What the configuration alone makes of a reverb. `saved` is its last sound, if it has one.
Sound configured_sound(const ReverbConfiguration& reverb, const SavedReverb* saved,
                       const PresetLibrary& presets, double sample_rate, const Warn& warn) {
    Sound sound;
    bool is_stored = false;
    const auto origin_of = [&](std::string_view key) {
        const auto origin = reverb.origins.find(std::string(key));
        return origin == reverb.origins.end() ? reverb.name : origin->second;
    };
    const auto warn_at = [&](std::string_view key) -> Warn {
        return [&, key](const std::string& misfit) { warn(origin_of(key) + ": " + misfit); };
    };
    const auto change = [&](std::string_view key, std::string_view value) {
        try {
            if (is_stored) {
                change_stored_sound(sound, key, value, presets, sample_rate, warn_at(key));
            } else {
                change_sound(sound, key, value, presets, sample_rate);
            }
        } catch (const Refusal& refusal) {
            throw FileError(origin_of(key), refusal.what());
        }
        warn_if_past_limit(reverb.limits, key, value, warn_at(key));
    };
    const std::string& preset = reverb.sound.preset;
    if (!preset.empty() && !presets.find(preset) && saved != nullptr &&
        !names_another_preset(*saved, reverb.sound)) {
        // It has played before, so this is no slip. Another daemon's client may have deleted it.
        warn_at("preset")(presets.explain_missing(preset) + "; the last sound stands in for it");
        sound = {with_preset({}, saved->sound.settings), saved->sound.preset};
        is_stored = true;
    } else if (!preset.empty()) {
        change("preset", preset);
        is_stored = is_users(preset, presets);
    }
    for (const Parameter& parameter : parameters()) {
        if (const auto value = value_in(reverb.sound, parameter.name))
            change(parameter.name, *value);
    }
    if (lacks_network(sound, reverb)) {
        if (value_in(reverb.sound, "ffm"))
            throw FileError(origin_of("ffm"), std::string(needs_network));
        do_without_network(sound, warn_at("preset"));
    }
    return sound;
}

/// The saved place, as edits of the configuration have moved it.
std::size_t kept_place(const SavedReverb& saved, const ConfiguredSound& now, const Sound& sound) {
    // With no place to go on from, the sound's preset is looked up as if it had just been loaded.
    if (!saved.setlist_place || saved.configured.setlist.empty())
        return place_of(sound, now.setlist, 0);
    const std::size_t place =
        place_after_edit(saved.configured.setlist, *saved.setlist_place, now.setlist);
    return names_another_preset(saved, now) ? place_of(sound, now.setlist, place) : place;
}

/// The saved sound, but with each key that was since changed, added or removed as `configured`
/// has it. Another preset counts as an edit of all that a preset holds.
Sound with_edits(const SavedReverb& saved, const ConfiguredSound& now, const Sound& configured,
                 double sample_rate) {
    Sound sound = saved.sound;
    if (names_another_preset(saved, now)) {
        sound = {with_preset(sound.settings, configured.settings), configured.preset};
    }
    for (const Parameter& parameter : parameters()) {
        if (value_in(saved.configured, parameter.name) == value_in(now, parameter.name)) continue;
        if (parameter.last_choice_needs == Needs::recording && sound.settings.recorded.is_empty()) {
            sound.settings.recorded = configured.settings.recorded;
        }
        const Value value = get_value(parameter, configured.settings, sample_rate);
        set_value(parameter, sound.settings,
                  nearest_value(parameter, sound.settings, value, sample_rate), sample_rate);
    }
    return sound;
}

/// Taking `mute` out of the configuration takes that choice back.
bool keeps_chosen_mute(const SavedReverb& saved, const ConfiguredSound& now) {
    return saved.mute_is_chosen && value_in(saved.configured, "mute") == value_in(now, "mute");
}

/// Splits `REVERB/REST`, or leaves the text whole for the first reverb.
std::size_t take_reverb(std::string_view& text, const Configuration& configuration) {
    if (text.starts_with('/')) text.remove_prefix(1);
    const std::size_t slash = text.find('/');
    if (slash == std::string_view::npos) return 0;
    const std::string_view name = text.substr(0, slash);
    text.remove_prefix(slash + 1);
    std::vector<std::string_view> names;
    for (const ReverbConfiguration& reverb : configuration.reverbs) {
        if (equal_ignoring_case(reverb.name, name)) return names.size();
        names.push_back(reverb.name);
    }
    throw Refusal(ErrorCode::unknown, "no reverb " + in_quotes(name) + did_you_mean(name, names));
}

void apply_flags(std::vector<StartingSound>& sounds, const Configuration& configuration,
                 const State& saved, const SoundFlags& flags, const PresetLibrary& presets,
                 const Warn& warn) {
    const double sample_rate = configuration.audio.sample_rate;
    std::vector<bool> asks_for_custom(sounds.size());
    const auto change = [&](std::size_t index, std::string_view name, std::string_view value) {
        const ReverbConfiguration& reverb = configuration.reverbs[index];
        StartingSound& start = sounds[index];
        if (saved.contains(reverb.name) || is_users(start.sound.preset, presets)) {
            change_stored_sound(start.sound, name, value, presets, sample_rate, warn);
        } else {
            change_sound(start.sound, name, value, presets, sample_rate);
        }
        warn_if_past_limit(reverb.limits, name, value, warn);
        if (equal_ignoring_case(name, "preset")) {
            start.setlist_place = place_of(start.sound, reverb.sound.setlist, start.setlist_place);
        } else if (equal_ignoring_case(name, "mute")) {
            start.mute_is_chosen = true;
            start.is_muted_by_panic = false;
        } else if (equal_ignoring_case(name, "ffm")) {
            asks_for_custom[index] = start.sound.settings.ffm == MatrixType::custom;
        }
    };
    if (std::string_view name = flags.preset; !name.empty()) {
        const std::size_t index = take_reverb(name, configuration);
        change(index, "preset", name);
    }
    for (const std::string& set : flags.sets) {
        auto [name, value] = split_set(set);
        const std::size_t index = take_reverb(name, configuration);
        change(index, name, value);
    }
    for (std::size_t index = 0; index < sounds.size(); ++index) {
        if (!lacks_network(sounds[index].sound, configuration.reverbs[index])) continue;
        if (asks_for_custom[index]) throw Refusal(ErrorCode::failed, std::string(needs_network));
        do_without_network(sounds[index].sound, warn);
    }
}

}  // namespace

std::pair<std::string_view, std::string_view> split_set(std::string_view set) {
    const std::size_t equals = set.find('=');
    if (equals == std::string_view::npos) {
        throw Refusal(ErrorCode::type, "--set takes NAME=VALUE, not " + in_quotes(set));
    }
    return {trimmed(set.substr(0, equals)), trimmed(set.substr(equals + 1))};
}

void change_sound(Sound& sound, std::string_view name, std::string_view value,
                  const PresetLibrary& presets, double sample_rate) {
    if (equal_ignoring_case(name, "preset")) {
        load_preset(presets.named(value), sound);
    } else {
        assign(sound.settings, name, value, sample_rate);
    }
}

std::vector<StartingSound> reloaded_sounds(const Configuration& fresh, const State& playing,
                                           const PresetLibrary& presets, const Warn& warn) {
    std::vector<StartingSound> sounds;
    for (const ReverbConfiguration& reverb : fresh.reverbs) {
        const auto entry = playing.find(reverb.name);
        const SavedReverb* const saved = entry == playing.end() ? nullptr : &entry->second;
        const double rate = fresh.audio.sample_rate;
        const Sound configured = configured_sound(reverb, saved, presets, rate, warn);
        Sound sound =
            saved == nullptr ? configured : with_edits(*saved, reverb.sound, configured, rate);
        if (lacks_network(sound, reverb)) {
            sound.settings.ffm = configured.settings.ffm;
            warn(reverb.name + " was playing ffm custom but has no network file now; it plays " +
                 std::string(name_of(sound.settings.ffm)));
        }
        StartingSound start{.sound = sound, .mute_is_chosen = reverb.sound.values.contains("mute")};
        if (saved == nullptr) {
            start.setlist_place = place_of(sound, reverb.sound.setlist, 0);
        } else {
            const bool keeps_mute = keeps_chosen_mute(*saved, reverb.sound);
            start.mute_is_chosen |= keeps_mute;
            start.is_muted_by_panic = keeps_mute && saved->is_muted_by_panic;
            start.setlist_place = kept_place(*saved, reverb.sound, sound);
        }
        sounds.push_back(std::move(start));
    }
    return sounds;
}

State without_held_tails(State saved) {
    for (auto& [name, reverb] : saved) {
        reverb.sound.settings.freeze = value_in(reverb.configured, "freeze") == "1";
    }
    return saved;
}

std::vector<StartingSound> starting_sounds(const Configuration& configuration, const State& saved,
                                           const SoundFlags& flags, const PresetLibrary& presets,
                                           const Warn& warn) {
    std::vector<StartingSound> sounds =
        reloaded_sounds(configuration, without_held_tails(saved), presets, warn);
    try {
        apply_flags(sounds, configuration, saved, flags, presets, warn);
    } catch (const Refusal& refusal) {
        throw std::invalid_argument(refusal.what());
    }
    return sounds;
}

}  // namespace ffdn
