// One preset as a file. Not for the audio thread.
#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <string_view>

#include "server/control/reverb.hpp"
#include "server/settings/file_error.hpp"

namespace ffdn {

using Preset = NamedSettings;

/// The preset takes its name from the file's. Both throw FileError. `warn` hears of keys that have
/// no effect in a preset.
Preset read_preset(const std::filesystem::path& file, const Warn& warn = {});
Preset parse_preset(std::string_view bytes, const std::filesystem::path& file,
                    const Warn& warn = {});

std::string preset_text(const Preset& preset);

struct BuiltInFile {
    std::string_view name;
    std::string_view text;
};

/// The files of config/presets, by name. The build generates the definition.
std::span<const BuiltInFile> factory_preset_files();

}  // namespace ffdn
