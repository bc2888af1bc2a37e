// What makes a Network playable. Not for the audio thread.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>

#include "core/network/network.hpp"

namespace ffdn {

inline constexpr std::size_t most_lines = 64;
inline constexpr std::size_t most_channels = 16;
inline constexpr std::size_t most_stages = 1024;
inline constexpr std::size_t most_filter_sections = 32;
/// The engine filters whole blocks, so a filter can't sit inside a shorter loop than this.
inline constexpr int shortest_filtered_allpass = 64;
inline constexpr std::int64_t most_delay_samples = 1 << 24;
inline constexpr double lowest_sample_rate = 8000;
inline constexpr double highest_sample_rate = 192000;

struct NetworkFault {
    /// The key of a network file that holds the fault.
    std::string key;
    /// The index of the stage, where the key is `feedback`.
    std::optional<std::size_t> stage;
    std::string cause;
};

/// The first thing wrong with the network's shapes, values or size, if any.
std::optional<NetworkFault> find_fault(const Network& network);

}  // namespace ffdn
