// Reads and replaces whole files. Everything here blocks and throws FileError, so none of it is
// for the audio thread or the network thread.
#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

namespace ffdn {

inline constexpr std::size_t mebibyte = std::size_t{1} << 20;
inline constexpr std::size_t largest_settings_file = mebibyte;
inline constexpr std::size_t largest_network_file = 64 * mebibyte;

/// Stops one byte past the limit, so that the caller can refuse a file of any size quickly.
std::string read_file(const std::filesystem::path& file, std::size_t limit);

/// Whatever happens, a power cut included, the file is either as it was or holds all of `bytes`.
/// Its folder must exist. A symbolic link is followed, and stays.
void replace_file(const std::filesystem::path& file, std::string_view bytes);

void make_folder(const std::filesystem::path& folder);

}  // namespace ffdn
