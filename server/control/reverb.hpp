// What the control side knows of one reverb. Plain data, for any thread.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "core/parameters/settings.hpp"
#include "server/control/fades.hpp"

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

struct ReverbState {
    std::string name = "reverb";
    Settings settings{};
    /// The preset that was last loaded or saved.
    std::string preset = "hall";
    /// Why `ffm custom` is refused. Empty if the reverb has a network that fits it.
    std::string why_no_custom = "this reverb has no network file; name one with its 'network' key";
    /// Whether a command, a flag, the configuration or the state has said what `mute` should be.
    bool mute_is_chosen = false;

    /// What the configuration's `preset` and `setlist` keys name.
    std::string configured_preset{};
    std::vector<std::string> setlist{};
    /// Where the last `step preset` ended.
    std::size_t setlist_place = 0;

    Fades fades{};
    /// What `undo` goes back to.
    std::optional<NamedSettings> before_change{};
    /// Whether a further edit belongs to a run of them, which `undo` takes back as one.
    bool is_being_edited = false;

    /// The settings as they will be once the fades are over, under the preset's name.
    [[nodiscard]] NamedSettings sound() const { return {preset, fades.at_end(settings)}; }
    /// The same as it stands now, for `save` and `undo`.
    [[nodiscard]] NamedSettings sound_to_keep() const { return {preset, fades.to_keep(settings)}; }

    /// After a reload: takes over the same reverb's undo and its place in the set list.
    void take_history(const ReverbState& old);
    /// The same for those of its fades that still end on this reverb's values.
    void take_fades(const ReverbState& old);

    bool operator==(const ReverbState&) const = default;
};

/// Throws a Refusal that gives the rule, unless a reverb may have this name.
void check_reverb_name(std::string_view name);

}  // namespace ffdn
