// What every reader and writer of files throws. For any thread but the audio thread.
#pragma once

#include <functional>
#include <stdexcept>
#include <string>

namespace ffdn {

/// `what()` is one line, ready for the user: `FILE:LINE: cause`, or `FILE: cause`.
class FileError : public std::runtime_error {
public:
    FileError(const std::string& file, const std::string& cause)
        : std::runtime_error(file + ": " + cause) {}
    FileError(const std::string& file, int line, const std::string& cause)
        : FileError(file + ":" + std::to_string(line), cause) {}
};

/// The file is sound, but a later release wrote it.
class NewerFormatError : public FileError {
public:
    using FileError::FileError;
};

/// Takes one line about a problem that was worked around.
using Warn = std::function<void(const std::string&)>;

}  // namespace ffdn
