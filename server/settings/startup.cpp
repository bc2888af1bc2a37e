#include "server/settings/startup.hpp"

#include <stdexcept>

#include "core/parameters/text.hpp"
#include "core/parameters/values.hpp"
#include "core/parameters/words.hpp"
#include "server/settings/encoding.hpp"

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

/// What the configuration alone makes of a reverb.
Sound configured_sound(const ReverbConfiguration& reverb, const PresetLibrary& presets,
                       double sample_rate) {
    Sound sound;
    const auto fail = [&](std::string_view key, std::string_view cause) {
        const auto origin = reverb.origins.find(std::string(key));
        return FileError(origin == reverb.origins.end() ? reverb.name : origin->second,
                         std::string(cause));
    };
    const auto change = [&](std::string_view key, std::string_view value) {
        try {
            change_sound(sound, key, value, presets, sample_rate);
        } catch (const Refusal& refusal) {
            throw fail(key, refusal.what());
        }
    };
    if (!reverb.sound.preset.empty()) change("preset", reverb.sound.preset);
    for (const Parameter& parameter : parameters()) {
        if (const auto value = value_in(reverb.sound, parameter.name))
            change(parameter.name, *value);
    }
    if (lacks_network(sound, reverb)) {
        throw fail(value_in(reverb.sound, "ffm") ? "ffm" : "preset", needs_network);
    }
    return sound;
}

/// The saved sound, but with each key that was since changed, added or removed as `configured`
/// has it. Another preset counts as an edit of all that a preset holds.
Sound with_edits(const SavedReverb& saved, const ConfiguredSound& now, const Sound& configured,
                 double sample_rate) {
    Sound sound = saved.sound;
    if (fold_case(saved.configured.preset) != fold_case(now.preset)) {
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
                 const SoundFlags& flags, const PresetLibrary& presets) {
    const double sample_rate = configuration.audio.sample_rate;
    if (std::string_view name = flags.preset; !name.empty()) {
        Sound& sound = sounds[take_reverb(name, configuration)].sound;
        load_preset(presets.named(name), sound);
    }
    for (const std::string& set : flags.sets) {
        auto [name, value] = split_set(set);
        StartingSound& start = sounds[take_reverb(name, configuration)];
        change_sound(start.sound, name, value, presets, sample_rate);
        start.mute_is_chosen |= equal_ignoring_case(name, "mute");
    }
    for (std::size_t index = 0; index < sounds.size(); ++index) {
        if (lacks_network(sounds[index].sound, configuration.reverbs[index])) {
            throw Refusal(ErrorCode::failed, std::string(needs_network));
        }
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
        const Sound configured = configured_sound(reverb, presets, fresh.audio.sample_rate);
        const auto saved = playing.find(reverb.name);
        Sound sound = saved == playing.end() ? configured
                                             : with_edits(saved->second, reverb.sound, configured,
                                                          fresh.audio.sample_rate);
        if (lacks_network(sound, reverb)) {
            sound.settings.ffm = configured.settings.ffm;
            warn(reverb.name + " was playing ffm custom but has no network file now; it plays " +
                 std::string(name_of(sound.settings.ffm)));
        }
        const bool remembered =
            saved != playing.end() && keeps_chosen_mute(saved->second, reverb.sound);
        sounds.push_back({sound, remembered || reverb.sound.values.contains("mute")});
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
        apply_flags(sounds, configuration, flags, presets);
    } catch (const Refusal& refusal) {
        throw std::invalid_argument(refusal.what());
    }
    return sounds;
}

}  // namespace ffdn
