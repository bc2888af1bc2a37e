// The host's presets, as they will be once the changes that wait for the disk are made. OSC clients
// don't wait for a reply, and `save Solo` followed at once by `preset Solo` must load the new
// sound. For the control thread.
#pragma once

#include <cstdint>
#include <list>
#include <optional>
#include <string>
#include <string_view>

#include "server/control/host.hpp"

namespace ffdn {

/// What the host has to do on disk.
struct PresetChange {
    enum class Kind : std::uint8_t { save, remove, rename };

    Kind kind;
    /// That of the command, for its error.
    std::string address;
    NamedSettings preset{};
    std::string new_name{};
};

struct PresetView {
    const Host& host;
    /// Oldest first.
    std::list<PresetChange> waiting{};

    [[nodiscard]] std::optional<NamedSettings> find(std::string_view name) const;
    /// Throws a Refusal if there is no such preset.
    [[nodiscard]] NamedSettings named(std::string_view name) const;
    /// Whether `name` would load the preset that is spelt `preset`. It reads no file.
    [[nodiscard]] bool is_name_of(std::string_view name, const std::string& preset) const;
};

}  // namespace ffdn
