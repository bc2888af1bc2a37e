// A whole show as one file, which docs/show-file.md describes. A big one takes seconds to read or
// write, so neither is for the audio thread or the control thread.
#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "server/control/scene_list.hpp"
#include "server/settings/disk.hpp"
#include "server/settings/preset_file.hpp"
#include "server/settings/state.hpp"

namespace ffdn {

/// Shows came with format 3.
inline constexpr int show_format = 3;
/// 1000 presets with true-stereo recordings, and 1000 scenes of 16 reverbs, take about 100 MB.
inline constexpr std::size_t largest_show_file = 128 * mebibyte;

struct Show {
    SceneList scenes{};
    /// The user's own.
    std::vector<Preset> presets{};
    /// The present sound, and the learnt MIDI. The file has nothing of `configured`,
    /// `howl_ceilings` or `freeze`.
    State reverbs{};
};

/// Both throw FileError. All that play one recording share its samples.
Show read_show(const std::filesystem::path& file);
Show parse_show(std::string_view bytes, const std::string& file);

/// The same show always gives the same bytes. A scene that can't be read keeps its place, with no
/// reverbs in it.
std::string show_text(const Show& show);

}  // namespace ffdn
