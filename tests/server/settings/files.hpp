// Scratch files and caught errors, for the tests of the readers and writers.
#pragma once

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <stdexcept>
#include <string>
#include <vector>

#include "server/settings/disk.hpp"
#include "server/settings/file_error.hpp"

namespace ffdn::test {

class ScratchFolder {
public:
    ScratchFolder() {
        std::string pattern = std::filesystem::temp_directory_path() / "ffdn-test-XXXXXX";
        if (::mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("no scratch folder");
        path_ = pattern;
    }
    ~ScratchFolder() {
        std::error_code ignored;
        std::filesystem::remove_all(path_, ignored);
    }
    ScratchFolder(const ScratchFolder&) = delete;
    ScratchFolder& operator=(const ScratchFolder&) = delete;

    [[nodiscard]] const std::filesystem::path& path() const { return path_; }

    void write(const std::string& name, const std::string& bytes) const {
        std::filesystem::create_directories((path_ / name).parent_path());
        std::ofstream(path_ / name, std::ios::binary) << bytes;
    }
    [[nodiscard]] std::string read(const std::string& name) const {
        return read_file(path_ / name, largest_settings_file);
    }

private:
    std::filesystem::path path_;
};

/// Collects warnings, a line each.
struct Warnings {
    std::string lines;

    [[nodiscard]] Warn sink() {
        return [this](const std::string& line) { lines += line + "\n"; };
    }
};

/// What the action throws, or "no error".
template <class Error = FileError, class Action>
std::string error_of(const Action& action) {
    try {
        action();
    } catch (const Error& error) {
        return error.what();
    }
    return "no error";
}

inline bool mentions(const std::string& text, const std::string& part) {
    return text.find(part) != std::string::npos;
}

/// A file's text, and the line and the words of its refusal.
struct Malformed {
    std::string text;
    int line;
    std::string cause;
};

inline std::filesystem::path source_file(const std::string& name) {
    return std::filesystem::path(FFDN_SOURCE_DIR) / name;
}

}  // namespace ffdn::test
