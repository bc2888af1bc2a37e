// The factory presets and the user's own. Any thread but the audio thread may call it. A big
// library takes seconds to read, so it can be listed first and read later. Until then `find` reads
// the one file that it is asked for, and from then on only `save`, `remove` and `rename` touch the
// disk.
#pragma once

#include <chrono>
#include <cstddef>
#include <filesystem>
#include <functional>
#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/parameters/refusal.hpp"
#include "server/control/names.hpp"
#include "server/settings/file_error.hpp"
#include "server/settings/preset_file.hpp"
#include "server/settings/sound.hpp"

namespace ffdn {

class FileBatch;

inline constexpr std::size_t most_user_presets = 1000;

/// What a user's preset of this name is listed as, since some names are the factory's for good.
std::string user_preset_name(const std::string& name);

/// Loads a preset, leaving `mix`, `gain` and the switches alone.
void load_preset(const Preset& preset, Sound& sound);

class PresetLibrary {
public:
    /// Starts with the factory presets. Without a state directory, nothing can be saved.
    explicit PresetLibrary(const std::filesystem::path& state_directory = {});

    /// Replaces the user presets with those on disk. A file that can't be read is left alone.
    /// One that hasn't changed since `known` read it is taken from there.
    void read_folder(const Warn& warn, const PresetLibrary* known = nullptr);

    /// The same, but it reads no file yet. `warn` is kept, and any thread may call it.
    void list_files(const Warn& warn);
    /// Reads the next mebibyte or so of those files, which is all of most libraries.
    void read_more();
    [[nodiscard]] bool is_read() const;

    /// Takes over the user presets that `other` has read, and keeps those saved here since then.
    void adopt(PresetLibrary& other) noexcept;

    /// Adds a user preset that has no file, as one of a show that is only played.
    void hold(Preset preset);

    /// For a check that may be looking in the wrong folder. From now on `named` gives the default
    /// sound for a preset that it lacks, and says why to `warn`.
    void excuse_missing(Warn warn) { excuse_ = std::move(warn); }

    /// Letter case doesn't matter.
    [[nodiscard]] std::optional<Preset> find(std::string_view name) const;

    /// The same, but a preset whose file is yet to be read has only its name.
    [[nodiscard]] std::optional<Preset> peek(std::string_view name) const;

    /// As `find`, but throws a Refusal if there is none.
    [[nodiscard]] Preset named(std::string_view name) const;

    /// Why `find` gave nothing: `no preset 'hal'; did you mean 'hall'?`
    [[nodiscard]] std::string explain_missing(std::string_view name) const;

    /// The factory presets, then the user's, each in alphabetical order, and then the factory
    /// presets that are newer than release 1.1.
    [[nodiscard]] std::vector<std::string> names() const;

    /// All of the user's that can be read, in alphabetical order.
    [[nodiscard]] std::vector<Preset> user_presets() const;

    /// What would stop `save`, short of the disk.
    [[nodiscard]] std::optional<Refusal> check_save(std::string_view name) const;

    // These wait for the disk; the daemon calls them through Storage.
    /// A preset that is replaced keeps its description and its group, unless this one has its own.
    std::optional<Refusal> save(const Preset& preset);
    std::optional<Refusal> remove(std::string_view name);
    /// Never overwrites.
    std::optional<Refusal> rename(std::string_view name, std::string_view new_name);

    using IsNeeded = std::function<bool(const std::string& name)>;
    /// For a library that has just read its folder: has the batch replace the user presets with
    /// these, but for those that are needed, and holds the result for `adopt`. A file that
    /// `user_presets` lacks is never destroyed. Throws FileError, or a Refusal for too many.
    void stage(FileBatch& batch, const std::vector<Preset>& presets, const IsNeeded& is_needed,
               const Warn& warn);

private:
    struct UserFile {
        std::filesystem::path path;
        /// Absent if the file can't be read, and then `problem` says why.
        std::optional<Preset> preset;
        std::string problem;
        std::chrono::steady_clock::time_point saved_at{};
        bool is_read = true;
        /// Of the file when it was read.
        std::string stamp{};
    };

    /// Does nothing if it has been read. Returns how many bytes it read.
    std::size_t read_listed_file(const std::string& key) const;
    [[nodiscard]] std::optional<std::string> next_unread() const;

    static UserFile read_user_file(const std::filesystem::path& path, const Warn& warn);
    [[nodiscard]] UserFile file_to_save(std::string_view name) const;

    [[nodiscard]] std::optional<Refusal> check_user_name(std::string_view name) const;
    /// Throws a Refusal unless it is one of the user's.
    [[nodiscard]] UserFile user_file(std::string_view name) const;
    void note_removed(std::string_view name);

    std::filesystem::path folder_;
    std::chrono::steady_clock::time_point read_at_;
    Warn warn_;
    Warn excuse_;
    /// Held for the whole of each call that touches the disk.
    std::mutex disk_mutex_;
    /// Never held while waiting for the disk.
    mutable std::mutex mutex_;
    /// By name in folded case.
    mutable std::map<std::string, UserFile> user_;
    /// The names that went lately, so that a reload which read them before doesn't bring them back.
    std::map<std::string, std::chrono::steady_clock::time_point> removed_at_;
};

}  // namespace ffdn
