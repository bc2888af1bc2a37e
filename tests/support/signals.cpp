#include "tests/support/signals.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "core/dsp/fade.hpp"

namespace ffdn::test {
namespace {

double size_of(double value) {
    return std::isfinite(value) ? std::abs(value) : std::numeric_limits<double>::infinity();
}

}  // namespace

Signal silence() { return impulse(0); }

Signal impulse(float height) {
    return [=](std::uint64_t frame, std::size_t) { return frame == 0 ? height : 0; };
}

Signal noise(float peak) {
    return [=](std::uint64_t frame, std::size_t channel) {
        std::uint64_t bits = frame * 64 + channel + 1;
        for (int round = 0; round < 3; ++round) bits = (bits ^ bits >> 31U) * 0x9E3779B97F4A7C15;
        return peak * (static_cast<float>(bits >> 40U) * 0x1p-23F - 1);
    };
}

Signal sine(double hz, float peak, double sample_rate) {
    return [=](std::uint64_t frame, std::size_t) {
        const double seconds = static_cast<double>(frame) / sample_rate;
        const double swell = smootherstep(std::min(1.0, seconds / 0.1));
        return static_cast<float>(peak * swell * std::sin(2 * std::numbers::pi * hz * seconds));
    };
}

Audio record(const Signal& signal, std::size_t channels, std::size_t frames,
             std::uint64_t first_frame) {
    Audio audio(channels, std::vector<float>(frames));
    for (std::size_t channel = 0; channel < channels; ++channel) {
        for (std::size_t n = 0; n < frames; ++n)
            audio[channel][n] = signal(first_frame + n, channel);
    }
    return audio;
}

Audio joined(Audio first, const Audio& second) {
    first.resize(second.size());
    for (std::size_t channel = 0; channel < first.size(); ++channel) {
        first[channel].insert(first[channel].end(), second[channel].begin(), second[channel].end());
    }
    return first;
}

Audio part(const Audio& audio, std::size_t start, std::size_t frames) {
    Audio result;
    for (const float* first : sources(audio, start)) result.emplace_back(first, first + frames);
    return result;
}

double peak(const Audio& audio) {
    double largest = 0;
    for (const auto& channel : audio) {
        for (const float sample : channel) largest = std::max(largest, size_of(sample));
    }
    return largest;
}

double largest_difference(const Audio& a, const Audio& b) {
    double largest = 0;
    for (std::size_t channel = 0; channel < std::max(a.size(), b.size()); ++channel) {
        const std::vector<float>& x = a.at(channel);
        const std::vector<float>& y = b.at(channel);
        for (std::size_t n = 0; n < std::max(x.size(), y.size()); ++n) {
            largest = std::max(largest, size_of(x.at(n) - y.at(n)));
        }
    }
    return largest;
}

double level_db(const Audio& audio) {
    double energy = 0;
    for (const auto& channel : audio) {
        for (const double sample : channel) energy += sample * sample;
    }
    return 10 * std::log10(energy / static_cast<double>(audio.size() * audio[0].size()));
}

std::vector<const float*> sources(const Audio& audio, std::size_t frame) {
    std::vector<const float*> pointers;
    for (const auto& channel : audio) pointers.push_back(channel.data() + frame);
    return pointers;
}

std::vector<float*> targets(Audio& audio, std::size_t frame) {
    std::vector<float*> pointers;
    for (auto& channel : audio) pointers.push_back(channel.data() + frame);
    return pointers;
}

}  // namespace ffdn::test
