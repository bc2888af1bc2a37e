#include "server/sound_files/input_file.hpp"

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <system_error>
#include <vector>

#include <fcntl.h>
#include <sys/stat.h>

#include "core/parameters/utf8.hpp"

namespace ffdn {

InputFile::InputFile(const std::filesystem::path& path, std::uintmax_t most_piped_bytes)
    : name_(path.string()),
      descriptor_(name_ == "-" ? ::fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                               : ::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NOCTTY)) {
    struct stat status{};
    if (!descriptor_.is_open() || ::fstat(descriptor(), &status) != 0) {
        fail("can't read it as sound: " + std::generic_category().message(errno));
    }
    if (S_ISREG(status.st_mode)) {
        size_ = status.st_size;
    } else if (S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode)) {
        copy_pipe(most_piped_bytes);
    } else {
        fail(std::string("can't read it as sound: it is a ") +
             (S_ISDIR(status.st_mode) ? "directory" : "device"));
    }
    if (size_ == 0) fail("can't read it as sound: it is empty");
    skip_id3_tags();
}

void InputFile::skip_id3_tags() {
    constexpr std::size_t header_bytes = 10;
    for (std::string header; (header = bytes_at(0, header_bytes)).starts_with("ID3");) {
        header.resize(header_bytes);
        std::int64_t length = 0;
        for (const char seven_bits : header.substr(6)) length = length << 7 | (seven_bits & 0x7F);
        const bool has_footer = (header[5] & 0x10) != 0;
        length += has_footer ? 20 : 10;
        if (length >= size_) fail("can't read it as sound: it is cut off, and holds only a tag");
        tag_bytes_ += length;
        size_ -= length;
    }
}

void InputFile::copy_pipe(std::uintmax_t most_bytes) {
    const char* const chosen = std::getenv("TMPDIR");
    const std::string folder = chosen != nullptr && *chosen != 0 ? chosen : "/tmp";
    const auto give_up = [&](const std::string& cause) {
        fail("can't keep a copy of this pipe in " + folder + " (TMPDIR): " + cause);
    };
    std::string copy_name = folder + "/ffdn-XXXXXX";
    FileDescriptor copy(::mkostemp(copy_name.data(), O_CLOEXEC));
    if (!copy.is_open()) give_up(std::generic_category().message(errno));
    ::unlink(copy_name.c_str());

    // A pipe that never ends must not fill the disk.
    std::error_code unknown;
    const std::uintmax_t room = std::filesystem::space(folder, unknown).available / 2;
    std::vector<char> buffer(std::size_t{1} << 16);
    // A signal ends the wait with an error, so that Ctrl-C works on a pipe that has stalled.
    while (const ssize_t got = ::read(descriptor(), buffer.data(), buffer.size())) {
        if (got < 0) fail("can't read all of it: " + std::generic_category().message(errno));
        size_ += got;
        if (std::cmp_greater(size_, most_bytes)) {
            fail("it is longer than the limit of " + std::to_string(most_bytes) + " bytes");
        }
        if (std::cmp_greater(size_, room)) give_up("it would take over half of the free space");
        for (ssize_t done = 0; done < got;) {
            const ssize_t written = ::write(copy.number(), buffer.data() + done, got - done);
            if (written < 0) give_up(std::generic_category().message(errno));
            done += written;
        }
    }
    descriptor_ = std::move(copy);
}

std::string InputFile::extension() const {
    return fold_case(std::filesystem::path(name_).extension().string());
}

std::string InputFile::bytes_at(std::int64_t offset, std::size_t count) const {
    ByteRange rest(*this, offset, size_);
    std::string bytes(count, 0);
    bytes.resize(rest.read(bytes.data(), static_cast<std::int64_t>(count)));
    rest.check();
    return bytes;
}

std::int64_t ByteRange::read(void* bytes, std::int64_t count) noexcept {
    count = std::min(count, size_ - position_);
    std::int64_t done = 0;
    while (done < count) {
        const ssize_t got =
            TEMP_FAILURE_RETRY(::pread(file_->descriptor(), static_cast<char*>(bytes) + done,
                                       count - done, begin_ + position_));
        if (got < 0) error_ = errno;
        if (got <= 0) break;
        done += got;
        position_ += got;
    }
    return done;
}

std::int64_t ByteRange::seek(std::int64_t offset, int whence) noexcept {
    const std::int64_t origin = whence == SEEK_SET ? 0 : whence == SEEK_CUR ? position_ : size_;
    if (offset < -origin || offset > INT64_MAX / 2 - origin) return -1;
    return position_ = origin + offset;
}

void ByteRange::check() const {
    if (error_ != 0) {
        file_->fail("can't read all of it: " + std::generic_category().message(error_));
    }
}

}  // namespace ffdn
