#include "server/settings/disk.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <memory>
#include <system_error>

#include <dirent.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "server/settings/file_error.hpp"

namespace ffdn {
namespace {

/// Repeats a system call that a signal interrupts, and throws if it fails.
template <class Call>
auto checked(Call call) {
    for (;;) {
        const auto result = call();
        if (result >= 0) return result;
        if (errno != EINTR) throw std::system_error(errno, std::generic_category());
    }
}

class Descriptor {
public:
    Descriptor(const std::filesystem::path& path, int flags)
        : number_(checked([&] { return ::open(path.c_str(), flags | O_CLOEXEC, 0666); })) {}
    ~Descriptor() { ::close(number_); }
    Descriptor(const Descriptor&) = delete;
    Descriptor& operator=(const Descriptor&) = delete;

    [[nodiscard]] int number() const { return number_; }

private:
    int number_;
};

void write_all(const Descriptor& file, std::string_view bytes) {
    while (!bytes.empty()) {
        bytes.remove_prefix(
            checked([&] { return ::write(file.number(), bytes.data(), bytes.size()); }));
    }
}

void write_and_sync(const std::filesystem::path& path, std::string_view bytes) {
    const Descriptor file(path, O_WRONLY | O_CREAT | O_EXCL);
    write_all(file, bytes);
    checked([&] { return ::fsync(file.number()); });
}

struct flock whole_file(short type) {
    struct flock range{};
    range.l_type = type;
    range.l_whence = SEEK_SET;
    return range;
}

}  // namespace

std::string read_file(const std::filesystem::path& file, std::size_t limit) {
    try {
        const Descriptor source(file, O_RDONLY);
        std::string bytes;
        std::array<char, 16384> chunk{};
        while (bytes.size() <= limit) {
            const auto count =
                checked([&] { return ::read(source.number(), chunk.data(), chunk.size()); });
            if (count == 0) return bytes;
            bytes.append(chunk.data(), count);
        }
        bytes.resize(limit + 1);
        return bytes;
    } catch (const std::system_error& error) {
        throw FileError(file.string(), "can't read it: " + error.code().message());
    }
}

std::string stamp_of(const std::filesystem::path& file) {
    struct stat status{};
    if (::stat(file.c_str(), &status) != 0) return {};
    return std::to_string(status.st_ino) + " " + std::to_string(status.st_size) + " " +
           std::to_string(status.st_mtim.tv_sec) + "." + std::to_string(status.st_mtim.tv_nsec);
}

bool file_holds(const std::filesystem::path& file, std::string_view bytes) {
    try {
        std::error_code ignored;
        return file_size(file, ignored) == bytes.size() && read_file(file, bytes.size()) == bytes;
    } catch (const FileError&) {
        return false;
    }
}

void replace_file(const std::filesystem::path& file, std::string_view bytes) {
    namespace fs = std::filesystem;
    try {
        const fs::path target = fs::weakly_canonical(fs::absolute(file));
        if (fs::exists(target) && !fs::is_regular_file(target)) {
            throw FileError(file.string(), "can't write it: it is not a plain file");
        }
        // One draft name for each folder, so that crashes leave no growing litter. The lock keeps
        // two programs that share the folder from sharing the draft.
        const fs::path draft = target.parent_path() / ".ffdn-draft";
        const Descriptor directory(target.parent_path(), O_RDONLY | O_DIRECTORY);
        ::flock(directory.number(), LOCK_EX);  // Some network file systems have no locks.
        ::unlink(draft.c_str());
        try {
            write_and_sync(draft, bytes);
            fs::rename(draft, target);
        } catch (const std::system_error&) {
            ::unlink(draft.c_str());
            throw;
        }
        ::fsync(directory.number());  // Too late to refuse: the new file is in place.
    } catch (const std::system_error& error) {
        throw FileError(file.string(), "can't write it: " + error.code().message());
    }
}

void write_new_file(const std::filesystem::path& file, std::string_view bytes) {
    try {
        const Descriptor target(file, O_WRONLY | O_CREAT | O_EXCL);
        write_all(target, bytes);
        ::sync_file_range(target.number(), 0, 0, SYNC_FILE_RANGE_WRITE);
    } catch (const std::system_error& error) {
        throw FileError(file.string(), "can't write it: " + error.code().message());
    }
}

void sync_file(const std::filesystem::path& file) {
    try {
        const Descriptor target(file, O_RDONLY);
        // Some file systems can't sync a folder.
        checked([&] { return ::fsync(target.number()) == 0 || errno == EINVAL ? 0 : -1; });
    } catch (const std::system_error& error) {
        throw FileError(file.string(), "can't write it: " + error.code().message());
    }
}

void remove_file(const std::filesystem::path& file) {
    try {
        const Descriptor directory(file.parent_path(), O_RDONLY | O_DIRECTORY);
        std::filesystem::remove(file);
        ::fsync(directory.number());
    } catch (const std::system_error& error) {
        throw FileError(file.string(), "can't delete it: " + error.code().message());
    }
}

void rename_file(const std::filesystem::path& file, const std::filesystem::path& new_name) {
    try {
        // With the lock that replace_file takes, no other daemon can save between these two steps.
        const Descriptor directory(file.parent_path(), O_RDONLY | O_DIRECTORY);
        ::flock(directory.number(), LOCK_EX);
        if (exists(symlink_status(new_name)))
            throw FileError(new_name.string(), "it exists already");
        std::filesystem::rename(file, new_name);
        ::fsync(directory.number());
    } catch (const std::system_error& error) {
        throw FileError(file.string(), "can't rename it: " + error.code().message());
    }
}

void make_folder(const std::filesystem::path& folder) {
    std::error_code error;
    std::filesystem::create_directories(folder, error);
    if (error) throw FileError(folder.string(), "can't make this folder: " + error.message());
}

std::vector<std::filesystem::path> list_folder(const std::filesystem::path& folder) {
    // std::filesystem's own iterator ends the program if memory runs out.
    const auto close = [](DIR* stream) { ::closedir(stream); };
    const std::unique_ptr<DIR, decltype(close)> stream(::opendir(folder.c_str()));
    if (!stream) {
        const int error = errno;
        if (error == ENOENT) return {};
        throw FileError(folder.string(),
                        "can't list it: " + std::generic_category().message(error));
    }
    std::vector<std::filesystem::path> paths;
    while (const dirent* const entry = ::readdir(stream.get())) {
        const std::string_view name = entry->d_name;
        if (name != "." && name != "..") paths.push_back(folder / name);
    }
    std::ranges::sort(paths);
    return paths;
}

std::filesystem::path free_name(const std::filesystem::path& file) {
    std::filesystem::path name = file;
    std::error_code ignored;
    for (int number = 2; exists(symlink_status(name, ignored)); ++number) {
        name.replace_filename(file.stem().string() + "-" + std::to_string(number) +
                              file.extension().string());
    }
    return name;
}

void check_writable(const std::filesystem::path& file) {
    namespace fs = std::filesystem;
    const auto fail = [&](int error) {
        return FileError(file.string(),
                         "can't write it: " + std::generic_category().message(error));
    };
    std::error_code ignored;
    if (fs::is_directory(file, ignored)) throw fail(EISDIR);
    const fs::path place = fs::exists(file, ignored) ? file : fs::absolute(file).parent_path() / "";
    if (::access(place.c_str(), W_OK) != 0) throw fail(errno);
}

FileLock::FileLock(const std::filesystem::path& file) {
    make_folder(file.parent_path());
    try {
        descriptor_ =
            checked([&] { return ::open(file.c_str(), O_RDONLY | O_CREAT | O_CLOEXEC, 0666); });
    } catch (const std::system_error& error) {
        throw FileError(file.string(), "can't write it: " + error.code().message());
    }
}

FileLock::~FileLock() { ::close(descriptor_); }

void FileLock::lock() const {
    while (::flock(descriptor_, LOCK_EX) != 0 && errno == EINTR) continue;
}

bool FileLock::try_lock() const {
    return ::flock(descriptor_, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK;
}

void FileLock::mark() const {
    struct flock range = whole_file(F_RDLCK);
    ::fcntl(descriptor_, F_OFD_SETLK, &range);
}

bool FileLock::is_marked_by_another() const {
    struct flock range = whole_file(F_WRLCK);
    return ::fcntl(descriptor_, F_OFD_GETLK, &range) == 0 && range.l_type != F_UNLCK;
}

}  // namespace ffdn
