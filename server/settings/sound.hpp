// A reverb's sound, whole or in part. Plain data, for any thread but the audio thread.
#pragma once

#include <map>
#include <string>

#include "core/parameters/settings.hpp"
#include "server/control/set_list.hpp"

namespace ffdn {

struct Sound {
    Settings settings{};
    /// The preset that was loaded last.
    std::string preset = "hall";

    bool operator==(const Sound&) const = default;
};

/// What a configuration says about a reverb's sound, and no more.
struct ConfiguredSound {
    /// Empty if none is named.
    std::string preset{};
    /// Parameter names with checked values, as the text protocol prints them.
    std::map<std::string, std::string> values{};
    /// The presets in the order of `step preset` and of MIDI programs. Empty for all of them.
    SetList setlist{};

    bool operator==(const ConfiguredSound&) const = default;
};

}  // namespace ffdn
