// Reads and replaces whole files. Everything here blocks and throws FileError, so none of it is
// for the audio thread or the network thread.
#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace ffdn {

inline constexpr std::size_t mebibyte = std::size_t{1} << 20;
inline constexpr std::size_t largest_settings_file = mebibyte;
/// Each reverb in it may hold recorded reflections.
inline constexpr std::size_t largest_state_file = 16 * mebibyte;
inline constexpr std::size_t largest_network_file = 64 * mebibyte;

/// Stops one byte past the limit, so that the caller can refuse a file of any size quickly.
std::string read_file(const std::filesystem::path& file, std::size_t limit);

/// Changes whenever the file does. Empty if there is none.
std::string stamp_of(const std::filesystem::path& file);

/// False too if it can't be read.
bool file_holds(const std::filesystem::path& file, std::string_view bytes);

/// Whatever happens, a power cut included, the file is either as it was or holds all of `bytes`.
/// Its folder must exist. A symbolic link is followed, and stays.
void replace_file(const std::filesystem::path& file, std::string_view bytes);

/// For many files at once, which reach the disk sooner if all are written before the first is
/// synced. The file must not exist yet. `sync_file` takes a folder too.
void write_new_file(const std::filesystem::path& file, std::string_view bytes);
void sync_file(const std::filesystem::path& file);

/// Both last through a power cut. A file that is gone already counts as removed. Renaming stays
/// within one folder, and never replaces a file.
void remove_file(const std::filesystem::path& file);
void rename_file(const std::filesystem::path& file, const std::filesystem::path& new_name);

void make_folder(const std::filesystem::path& folder);

/// The paths in a folder, in order of name. A folder that isn't there has none.
std::vector<std::filesystem::path> list_folder(const std::filesystem::path& folder);

/// `file` if nothing has that name. Otherwise the first free one of `take-2.wav`, `take-3.wav` and
/// so on, for `take.wav`.
std::filesystem::path free_name(const std::filesystem::path& file);

/// Throws unless the file could be written now. It writes nothing.
void check_writable(const std::filesystem::path& file);

/// An advisory lock that other programs see. It ends with this object, or with the program.
class FileLock {
public:
    /// Makes the file and its folder if need be, and takes no lock yet.
    explicit FileLock(const std::filesystem::path& file);
    ~FileLock();
    FileLock(const FileLock&) = delete;
    FileLock& operator=(const FileLock&) = delete;

    /// On a file system that has no locks, both succeed.
    void lock() const;
    [[nodiscard]] bool try_lock() const;

    /// A mark that any number of programs may set, apart from the lock.
    void mark() const;
    [[nodiscard]] bool is_marked_by_another() const;

private:
    int descriptor_ = -1;
};

}  // namespace ffdn
