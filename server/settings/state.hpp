// The sound that returns after a restart. Reading and writing block, so the daemon does the first
// at start and the second through Storage.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/dsp/mix_gains.hpp"
#include "server/settings/file_error.hpp"
#include "server/settings/midi_map.hpp"
#include "server/settings/sound.hpp"

namespace ffdn {

struct SavedReverb {
    Sound sound{};
    /// What the configuration said at the time, so that a later edit can be told from the rest.
    ConfiguredSound configured{};
    /// If not, the file leaves `mute` out, and each start mutes only for a default input.
    bool mute_is_chosen = true;
    /// The MIDI controls that it has learnt.
    std::vector<MidiBinding> midi{};
    /// In the set list of `configured`. Formats 1 and 2 didn't keep it.
    std::optional<std::size_t> setlist_place{};
    bool is_muted_by_panic = false;
    /// What the howl guard has learnt.
    MixGains howl_ceilings = no_ceilings;

    bool operator==(const SavedReverb&) const = default;
};

/// By reverb name.
using State = std::map<std::string, SavedReverb>;

/// `chosen` unless it is empty, else $STATE_DIRECTORY, else the XDG state folder's `ffdnd`. Empty
/// if there is no home directory either.
std::filesystem::path find_state_directory(const std::filesystem::path& chosen = {});

std::filesystem::path state_file(const std::filesystem::path& directory);

/// The directory's state. There is none if it has no file, or a damaged one, whose fault goes to
/// `warn`. It changes nothing. Throws FileError if the file is of a newer format or can't be
/// opened.
State read_state(const std::filesystem::path& directory, const Warn& warn);

/// The same, before a write: a damaged file is set aside under a name of its own.
State recover_state(const std::filesystem::path& directory, const Warn& warn);

/// Copies the state file into the folder `backups` beside it, unless a file there has the same
/// contents. Returns the copy's path. Throws FileError.
std::filesystem::path back_up_state(const std::filesystem::path& directory);

std::string state_text(const State& state);

/// Writes, syncs and renames, making the directory if need be. Returns the file's size in bytes.
/// Throws FileError.
std::size_t write_state(const std::filesystem::path& directory, const State& state);

/// Throws FileError.
State parse_state(std::string_view bytes, const std::filesystem::path& file);

}  // namespace ffdn
