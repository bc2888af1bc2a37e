// Puts a show in the place of the one that a state directory has, whole or not at all, and keeps
// that one in `backups/`. It blocks, so it is for the storage thread.
#pragma once

#include <filesystem>
#include <string>

#include "server/settings/scene_store.hpp"
#include "server/settings/show_file.hpp"
#include "server/settings/storage.hpp"

namespace ffdn {

inline constexpr std::size_t most_show_backups = 10;

struct ShowReplacement {
    /// Its reverbs are this daemon's, as they are to be saved.
    Show next{};
    /// The caller gives its scenes and reverbs. Its presets are read from the disk.
    Show before{};
    /// The presets that stay, if `next` lacks them.
    PresetLibrary::IsNeeded is_needed{};

    /// Where `before` is kept, from the state directory on.
    std::string backup{};
    /// What the user should know.
    std::vector<std::string> notes{};
};

/// Throws FileError, or a Refusal if this directory can't take the show, and has then changed
/// nothing. It must run as a job of `storage`.
void replace_show(ShowReplacement& change, const std::filesystem::path& directory, Storage& storage,
                  PresetLibrary& presets, SceneStore& scenes);

/// Keeps `before` once more, after it has changed. Throws FileError.
void back_up_again(ShowReplacement& change, const std::filesystem::path& directory);

}  // namespace ffdn
