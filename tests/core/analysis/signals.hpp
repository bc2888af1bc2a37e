// Test signals whose figures are known.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/matrices/random.hpp"

namespace ffdn::test {

using Channels = std::vector<std::vector<float>>;

inline Channels decaying_noise(double t60, double seconds, double rate, std::size_t count = 2,
                               std::uint64_t seed = 1) {
    Random random(seed);
    Channels channels(count, std::vector<float>(static_cast<std::size_t>(seconds * rate)));
    const double step = std::pow(10, -3 / (t60 * rate));
    for (auto& channel : channels) {
        double gain = 1;
        for (float& sample : channel) {
            sample = static_cast<float>(gain * random.gaussian());
            gain *= step;
        }
    }
    return channels;
}

inline void add_noise(Channels& channels, double decibels) {
    Random random(99);
    const double level = std::pow(10, decibels / 20);
    for (auto& channel : channels) {
        for (float& sample : channel) sample += static_cast<float>(level * random.gaussian());
    }
}

inline void pad(Channels& channels, std::size_t before, std::size_t after) {
    for (auto& channel : channels) {
        channel.insert(channel.begin(), before, 0);
        channel.insert(channel.end(), after, 0);
    }
}

}  // namespace ffdn::test
