// The daemon's command line. For the main thread.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <variant>

#include "server/common/log.hpp"
#include "server/settings/configuration.hpp"
#include "server/settings/startup.hpp"

namespace ffdn {

enum class ExitStatus : std::uint8_t {
    success = 0,
    failure = 1,
    bad_flags = 2,
    bad_configuration = 78,
};

struct Flags {
    std::filesystem::path config{};
    std::optional<std::string> audio{};
    std::optional<std::string> driver{};
    std::optional<int> rate{};
    std::optional<int> block{};
    std::optional<std::string> bind{};
    std::optional<int> port{};
    std::filesystem::path state_dir{};
    bool fresh = false;
    SoundFlags sound{};
    std::filesystem::path input_file{};
    std::filesystem::path output_file{};
    log::Level log_level = log::Level::info;
    bool check = false;
    bool list_devices = false;
};

/// Gives a status instead if it has already said all there is to say: help, the version or an
/// error.
std::variant<Flags, ExitStatus> parse_flags(int count, const char* const* words);

/// The file that the flags name, if any, with their overrides. Throws FileError.
Configuration configuration_from(const Flags& flags);

}  // namespace ffdn
