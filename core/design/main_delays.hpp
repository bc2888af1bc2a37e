// The lengths of the main delays. Not for the audio thread.
#pragma once

#include <cstddef>
#include <vector>

#include "core/matrices/random.hpp"

namespace ffdn {

/// Metres per second.
inline constexpr double speed_of_sound = 343;

/// About 1.4 ms, as a power of two from 16 to 64. No generated main delay is shorter, so the engine
/// can work in blocks of this length and still add no latency.
std::size_t shortest_main_delay(double sample_rate);

/// Distinct primes in rising order, with a mean of size / 343 m/s and more short than long. The
/// same random numbers give the same proportions at every size.
std::vector<int> main_delays(std::size_t lines, double size_metres, double sample_rate,
                             Random& random);

/// What each line can come to, for any size and seed.
std::vector<int> longest_main_delays(std::size_t lines, double sample_rate);

}  // namespace ffdn
