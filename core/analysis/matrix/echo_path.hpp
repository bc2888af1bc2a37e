// How one echo spreads with each pass through the matrix: Schlecht and Habets 2020, section V-A.
// Not for the audio thread.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "core/network/network.hpp"

namespace ffdn {

inline constexpr std::size_t longest_echo_path = 16;

/// What leaves one main delay of the path.
struct Echo {
    std::size_t line;
    /// The time of its first pulse.
    std::int64_t start;
    /// From its first pulse to its last. Empty if the matrix doesn't join the path's lines.
    std::vector<double> samples;

    [[nodiscard]] double peak() const;
};

/// Follows a unit impulse through the main delays in `path`, counted from 0, with no attenuation.
/// Throws std::length_error at once if it would spread too far.
std::vector<Echo> follow_echo(const Network& network, std::span<const std::size_t> path);

}  // namespace ffdn
