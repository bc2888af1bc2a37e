// What the control side knows of one reverb. Plain data, for any thread.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/parameters/limits.hpp"
#include "core/parameters/settings.hpp"
#include "server/control/fades.hpp"
#include "server/control/set_list.hpp"

namespace ffdn {

inline constexpr std::size_t most_reverbs = 16;

struct NamedSettings {
    /// As the library spells it, which may differ in letter case from what was asked for.
    std::string name{};
    Settings settings{};
    std::string description{};
    /// What it is listed under, such as `Halls`. May be empty.
    std::string group{};
    bool is_factory = false;

    bool operator==(const NamedSettings&) const = default;
};

/// What `undo` brings back. The members mean what those of a ReverbState do.
struct EarlierSound {
    Settings settings{};
    std::string preset{};
    std::size_t setlist_place = 0;
    std::vector<std::string> being_saved_as{};

    bool operator==(const EarlierSound&) const = default;
};

struct ReverbState {
    std::string name = "reverb";
    Settings settings{};
    /// The preset that was last loaded or saved.
    std::string preset = "hall";
    /// Why `ffm custom` is refused. Empty if the reverb has a network that fits it.
    std::string why_no_custom = "this reverb has no network file; name one with its 'network' key";
    /// Whether a command, a flag, the configuration or the state has said what `mute` should be.
    bool mute_is_chosen = false;
    /// Whether `panic` turned `mute` on, and nobody has set it since. `resume` then turns it off,
    /// and with `keep_dry` the dry sound still passes.
    bool is_muted_by_panic = false;

    Limits limits{};
    /// The rate at which a limit on `density` is held.
    double sample_rate = 48000;

    SetList setlist{};
    /// Only loading a preset and `undo` move it, so it outlasts edits, saves and renames.
    std::size_t setlist_place = 0;
    /// The names that this sound is to take once the disk has it. A preset that is loaded in the
    /// meantime keeps its own.
    std::vector<std::string> being_saved_as{};

    Fades fades{};
    /// What `undo` goes back to.
    std::optional<EarlierSound> before_change{};
    /// Whether a further edit belongs to a run of them, which `undo` takes back as one.
    bool is_being_edited = false;

    /// The settings as they will be once the fades are over, under the preset's name.
    [[nodiscard]] NamedSettings sound() const { return {preset, fades.at_end(settings)}; }
    /// The same as it stands now, for `save` and `undo`.
    [[nodiscard]] EarlierSound sound_to_keep() const {
        return {fades.to_keep(settings), preset, setlist_place, being_saved_as};
    }
    /// What the engine is to play now.
    [[nodiscard]] Settings for_engine() const;

    /// Where the limits are enforced. The Controller has it done after every change, whatever made
    /// it.
    void keep_to_limits();
    /// What that would leave of these settings.
    [[nodiscard]] Settings within_limits(const Settings& wanted) const;
    /// What loading this preset would make of the settings.
    [[nodiscard]] Settings as_loaded(const Settings& preset_settings) const;
    /// Whether `panic`, or the opening of a default input, has muted it though `mute` is locked
    /// off.
    [[nodiscard]] bool is_muted_despite_lock() const;

    /// After a reload: takes over the same reverb's undo, and its saves that are under way.
    void take_history(const ReverbState& old);
    /// The same for those of its fades that still end on this reverb's values.
    void take_fades(const ReverbState& old);

    bool operator==(const ReverbState&) const = default;
};

/// Throws a Refusal that gives the rule, unless a reverb may have this name.
void check_reverb_name(std::string_view name);

}  // namespace ffdn
