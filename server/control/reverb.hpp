// What the control side knows of one reverb. Plain data, for any thread.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "core/parameters/settings.hpp"

namespace ffdn {

inline constexpr std::size_t most_reverbs = 16;

struct ReverbState {
    std::string name = "reverb";
    Settings settings{};
    /// The preset that was last loaded or saved.
    std::string preset = "hall";
    /// Why `ffm custom` is refused. Empty if the reverb has a network that fits it.
    std::string why_no_custom = "this reverb has no network file; name one with its 'network' key";
    /// Whether a command, a flag, the configuration or the state has said what `mute` should be.
    bool mute_is_chosen = false;

    bool operator==(const ReverbState&) const = default;
};

/// Throws a Refusal that gives the rule, unless a reverb may have this name.
void check_reverb_name(std::string_view name);

}  // namespace ffdn
