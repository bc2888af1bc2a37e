// Works out each reverb's sound at start and after a reload. Touches no file; for any thread but
// the audio thread.
#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "server/settings/configuration.hpp"
#include "server/settings/presets.hpp"
#include "server/settings/state.hpp"

namespace ffdn {

struct SoundFlags {
    /// `NAME` or `REVERB/NAME`; empty for none. It is loaded before the sets.
    std::string preset{};
    /// `NAME=VALUE` or `REVERB/NAME=VALUE`, in order.
    std::vector<std::string> sets{};
};

struct StartingSound {
    Sound sound{};
    /// Whether the configuration, the state or a flag says what `mute` should be.
    bool mute_is_chosen = false;
    bool is_muted_by_panic = false;
    std::size_t setlist_place = 0;
};

/// One for each reverb. From weakest to strongest: the defaults, the configuration, the saved state
/// (empty for --fresh), what was edited in the configuration since it was saved, and the flags.
/// Throws FileError if the configuration names a missing preset, and std::invalid_argument for a
/// bad flag. What is wrong only because of something that a client has stored goes to `warn`.
std::vector<StartingSound> starting_sounds(const Configuration& configuration, const State& saved,
                                           const SoundFlags& flags, const PresetLibrary& presets,
                                           const Warn& warn);

/// The two halves of `NAME=VALUE`. Throws a Refusal.
std::pair<std::string_view, std::string_view> split_set(std::string_view set);

/// Sets a parameter or, by the name `preset`, loads one. Throws a Refusal.
void change_sound(Sound& sound, std::string_view name, std::string_view value,
                  const PresetLibrary& presets, double sample_rate);

/// One for each reverb of `fresh`: the sound in `playing`, with only what the configuration's edits
/// change. Throws FileError if it names a missing preset.
std::vector<StartingSound> reloaded_sounds(const Configuration& fresh, const State& playing,
                                           const PresetLibrary& presets, const Warn& warn);

/// A held tail doesn't outlive its reverb, so `freeze` goes back to what the configuration said.
State without_held_tails(State saved);

}  // namespace ffdn
