// The options by which every subcommand names a sound: a preset with changes, or a network file.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/command.hpp"
#include "core/network/network.hpp"
#include "core/parameters/values.hpp"
#include "server/settings/presets.hpp"

namespace ffdn {

/// The factory presets, and those that the daemon has saved in its usual state directory.
const PresetLibrary& offline_presets();

struct SoundOptions {
    std::string preset;
    std::vector<std::string> sets;
    std::string network_file;

    /// Adds --preset, --set and --network.
    void declare(std::vector<Option>& options);

    [[nodiscard]] bool is_network() const { return !network_file.empty(); }

    /// For a title: "hall, lines=4", or the network file's name.
    [[nodiscard]] std::string name() const;

    /// The preset with the sets on top. Only without --network.
    [[nodiscard]] Sound sound(double sample_rate = default_sample_rate,
                              const PresetLibrary& presets = offline_presets()) const;

    /// The file's network, with a warning if it may grow; or the stereo design of the parameters.
    /// A file has its own rate, so another is refused.
    [[nodiscard]] Network network(std::optional<std::int64_t> sample_rate = {}) const;
};

/// --rate.
Option rate_option(std::optional<std::int64_t>& rate);

}  // namespace ffdn
