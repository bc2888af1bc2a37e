// Network files, as docs/network-files.md describes them. Not for the audio thread.
#pragma once

#include <filesystem>
#include <ostream>
#include <string_view>

#include "core/network/network.hpp"
#include "server/settings/file_error.hpp"

namespace ffdn {

/// The result is playable. Both throw FileError.
Network read_network(const std::filesystem::path& file);
Network parse_network(std::string_view bytes, const std::filesystem::path& file);

/// Reading the text back gives an equal network, to the last bit.
void write_network(std::ostream& out, const Network& network);

}  // namespace ffdn
