// Test signals, and plain measures of audio.
#pragma once

#include <cstdint>
#include <functional>

#include "core/api/offline.hpp"

namespace ffdn::test {

/// Gives a channel's sample at a time in frames. It has no state, so cutting it up changes nothing.
using Signal = std::function<float(std::uint64_t frame, std::size_t channel)>;

Signal silence();
Signal impulse(float height = 1);
/// White, unrelated between channels, and within ±peak.
Signal noise(float peak = 0.1F);
/// It swells over its first 100 ms, so its start puts no treble into the tail.
Signal sine(double hz, float peak = 0.1F, double sample_rate = 48000);

Audio record(const Signal& signal, std::size_t channels, std::size_t frames,
             std::uint64_t first_frame = 0);
Audio joined(Audio first, const Audio& second);
Audio part(const Audio& audio, std::size_t start, std::size_t frames);

/// These two are infinite where a sample is not finite.
double peak(const Audio& audio);
double largest_difference(const Audio& a, const Audio& b);
/// The mean power of all channels, in dB.
double level_db(const Audio& audio);

/// Pointers to each channel, from a frame on.
std::vector<const float*> sources(const Audio& audio, std::size_t frame = 0);
std::vector<float*> targets(Audio& audio, std::size_t frame = 0);

}  // namespace ffdn::test
