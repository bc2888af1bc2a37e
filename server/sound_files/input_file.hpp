// The bytes of a sound file, to be read in any order and more than once. Blocks, and throws
// FileError. Any threads but the audio thread may share one.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <string>

#include "server/settings/file_error.hpp"
#include "server/sound_files/file_descriptor.hpp"

namespace ffdn {

class InputFile {
public:
    /// `-` is standard input. A pipe is first copied to a nameless temporary file, so that every
    /// format works on one, and is checked like any other file.
    explicit InputFile(const std::filesystem::path& path,
                       std::uintmax_t most_piped_bytes = UINTMAX_MAX);

    /// As the user gave it.
    [[nodiscard]] const std::string& name() const { return name_; }
    /// In lower case, with its dot.
    [[nodiscard]] std::string extension() const;
    /// Some programs put an MP3's ID3 tag in front of any format. Offsets and the size count from
    /// the end of such tags.
    [[nodiscard]] std::int64_t tag_bytes() const { return tag_bytes_; }
    [[nodiscard]] std::int64_t size() const { return size_; }
    [[nodiscard]] int descriptor() const { return descriptor_.number(); }

    /// Fewer than `count` at the end.
    [[nodiscard]] std::string bytes_at(std::int64_t offset, std::size_t count) const;

    [[noreturn]] void fail(const std::string& cause) const { throw FileError(name_, cause); }
    void warn(const Warn& to, const std::string& cause) const { to(name_ + ": " + cause); }

private:
    void copy_pipe(std::uintmax_t most_bytes);
    void skip_id3_tags();

    std::string name_;
    FileDescriptor descriptor_;
    std::int64_t tag_bytes_ = 0;
    std::int64_t size_ = 0;
};

/// A stretch of a file with a position in it, for the callbacks of C libraries, which can't throw.
class ByteRange {
public:
    ByteRange(const InputFile& file, std::int64_t begin, std::int64_t end)
        : file_(&file), begin_(file.tag_bytes() + begin), size_(end - begin) {}
    explicit ByteRange(const InputFile& file) : ByteRange(file, 0, file.size()) {}

    std::int64_t read(void* bytes, std::int64_t count) noexcept;
    /// As `lseek`.
    std::int64_t seek(std::int64_t offset, int whence) noexcept;
    [[nodiscard]] std::int64_t position() const { return position_; }
    [[nodiscard]] std::int64_t size() const { return size_; }

    /// Throws FileError if a read has failed, which would otherwise pass for the end.
    void check() const;

private:
    const InputFile* file_;
    std::int64_t begin_;
    std::int64_t size_;
    std::int64_t position_ = 0;
    int error_ = 0;
};

}  // namespace ffdn
