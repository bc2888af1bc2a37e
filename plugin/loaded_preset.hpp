// A preset file that has been loaded, and how it shares the sound with the controls. A plug-in
// can't move its controls, so each value of the file holds until its control moves. Not for the
// audio thread.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "plugin/ports.hpp"

namespace ffdn::plugin {

/// Where the controls stand that have not moved since the file was loaded, by symbol.
using RestingControls = std::map<std::string, float>;

struct LoadedPreset {
    /// The file is read again only if the host sends its path again.
    std::string path{};
    /// Absent while no file is loaded.
    std::optional<Settings> settings{};
    /// Absent until the controls have been seen.
    std::optional<RestingControls> resting{};

    /// Both throw FileError.
    static LoadedPreset read(const std::string& path);
    static LoadedPreset parse(std::string_view text, const std::string& path);

    void follow(const ControlValues& before, const ControlValues& now);

    /// What to play, after `follow`.
    [[nodiscard]] Settings sound(const ControlValues& values) const;
};

}  // namespace ffdn::plugin
