// Writes one daemon's reverbs into a state file, and destroys nothing else in it: neither reverbs
// that left the configuration, nor those of another daemon on the same directory. It blocks, so it
// is for the storage thread.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <string>

#include "server/settings/disk.hpp"
#include "server/settings/state.hpp"

namespace ffdn {

class FileBatch;

class StateWriter {
public:
    StateWriter(std::filesystem::path directory, Warn warn);

    /// A reverb may come up with another sound than its saved one, through --fresh, another flag or
    /// another configuration. The file is then backed up before that sound is replaced.
    /// Of two daemons with a reverb of one name, the first to call this saves it, and the other is
    /// warned. Throws FileError, also if the file has become one of a newer format. Returns
    /// the file's size in bytes.
    std::size_t write(const State& reverbs);

    /// The same as a part of a batch, for a daemon that is alone.
    void stage(FileBatch& batch, const State& reverbs);
    /// Throws a Refusal unless there is a state directory, and no other daemon uses it.
    void check_is_alone();

    /// Lets other daemons save a reverb of this name. Returns false if this one never could.
    bool release(const std::string& reverb);

private:
    const FileLock& mark_directory();
    /// The file's state with these reverbs in it.
    State merged_with(const State& reverbs);
    bool owns(const std::string& reverb);

    std::filesystem::path directory_;
    Warn warn_;
    std::optional<FileLock> mark_;
    std::map<std::string, FileLock> locks_;
    /// The reverbs whose sound in the file is of this daemon's writing.
    std::set<std::string> written_;
    /// For good: once the other daemon has ended, its last sound still must not be overwritten.
    std::set<std::string> owned_by_others_;
};

}  // namespace ffdn
