// Changes many files of a state directory as one, through a full disk, a crash or a power cut. Each
// new file is first a hidden draft beside its place. One journal then commits them all, and what is
// left are renames and removals, which the next start repeats if need be. It blocks, and throws
// FileError.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "server/settings/disk.hpp"

namespace ffdn {

class FileBatch {
public:
    /// Waits for another program's batch, and finishes one that was interrupted.
    explicit FileBatch(const std::filesystem::path& directory);
    /// Unless it was committed, nothing has changed.
    ~FileBatch();
    FileBatch(const FileBatch&) = delete;
    FileBatch& operator=(const FileBatch&) = delete;

    /// Makes the folder if need be. A symbolic link is replaced, not followed.
    void write(const std::filesystem::path& file, std::string_view bytes);
    /// These two take effect before the writes, of which a batch must have one.
    void remove(const std::filesystem::path& file);
    /// Returns the name that the file is to have, which ends in `.kept`.
    std::filesystem::path set_aside(const std::filesystem::path& file);

    /// Where the bytes are that `file` is to have: in its draft, or else in the file itself.
    [[nodiscard]] std::filesystem::path source_of(const std::filesystem::path& file) const;

    /// If this throws, nothing has changed. Otherwise the batch is certain to take effect. It has
    /// then done so, or else the result says what has put that off until the next start.
    [[nodiscard]] std::optional<std::string> commit();

private:
    void note(const std::filesystem::path& from, const std::filesystem::path& to);

    std::filesystem::path directory_;
    FileLock lock_;
    /// By the file that each is to become.
    std::map<std::filesystem::path, std::filesystem::path> drafts_;
    std::string journal_;
    bool is_committed_ = false;
};

/// For a start: completes a batch that was committed, or clears away one that was not. If there is
/// none, it touches nothing.
void finish_interrupted_batch(const std::filesystem::path& directory);

}  // namespace ffdn
