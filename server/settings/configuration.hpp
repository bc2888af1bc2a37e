// The daemon's configuration and its reader. Reading blocks, so keep it off the audio thread.
#pragma once

#include <cstddef>
#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/network/ambisonics.hpp"
#include "core/network/network.hpp"
#include "core/parameters/limits.hpp"
#include "server/settings/control_options.hpp"
#include "server/settings/file_error.hpp"
#include "server/settings/midi_map.hpp"
#include "server/settings/sound.hpp"

namespace ffdn {

inline constexpr int most_device_channels = 256;
inline constexpr int smallest_block = 1;
inline constexpr int largest_block = 8192;

struct AudioConfiguration {
    /// `auto`, `jack`, `alsa`, `pulse` or `clock`.
    std::string api = "auto";
    /// How the device is reached: `auto`, `native` or `rtaudio`.
    std::string driver = "auto";
    std::string name = "ffdnd";
    /// A device's name, `default`, or `none`.
    std::string input = "default";
    std::string output = "default";
    int sample_rate = 48000;
    int block = 128;
    bool connect = true;

    bool operator==(const AudioConfiguration&) const = default;
};

struct ReverbConfiguration {
    std::string name = "reverb";
    /// Counted from 0, unlike in the file.
    std::vector<std::size_t> inputs{0, 1};
    std::vector<std::size_t> outputs{0, 1};
    /// What `custom` plays, if the reverb has a `network` key. Its channel counts are the reverb's.
    std::shared_ptr<const Network> custom{};
    OutputLayout layout = OutputLayout::decorrelated;
    ConfiguredSound sound{};
    Limits limits{};
    /// `FILE:LINE` of each key of `sound`, for faults that show only once the presets are known.
    std::map<std::string, std::string> origins{};
};

/// The defaults are what the daemon runs without a file.
struct Configuration {
    AudioConfiguration audio{};
    ControlOptions control{};
    /// In the file's order; never empty.
    std::vector<ReverbConfiguration> reverbs{ReverbConfiguration{}};
    /// Absent if the file has no such section.
    std::optional<MidiConfiguration> midi{};
};

/// Reads the file and the network files that it names. Throws FileError.
Configuration read_configuration(const std::filesystem::path& file);

/// The same, for a file's bytes. `file` names it in errors, and network paths count from its
/// folder.
Configuration parse_configuration(std::string_view bytes, const std::filesystem::path& file);

/// Whether the reverbs have the same names, channels, layouts and networks, so that a running
/// Processor can go on from one configuration to the other.
bool same_layout(const Configuration& one, const Configuration& other);

}  // namespace ffdn
