#include "core/analysis/response/recording_faults.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <vector>

#include "core/analysis/numerics/statistics.hpp"
#include "core/analysis/response/bands.hpp"

namespace ffdn {

double remove_dc_offset(std::span<float> samples) {
    while (!samples.empty() && samples.front() == 0) samples = samples.subspan(1);
    while (!samples.empty() && samples.back() == 0) samples = samples.first(samples.size() - 1);
    // Any sound has a mean, and subtracting that would lay a floor under a clean decay. An offset
    // is a mean on which most parts of the recording agree.
    constexpr std::ptrdiff_t parts = 16;
    const std::size_t size = samples.size() / parts;
    // What is all offset would be left silent.
    if (size == 0 || std::ranges::min(samples) == std::ranges::max(samples)) return 0;
    std::vector<double> means;
    for (std::size_t index = 0; index < parts; ++index) {
        const auto part = samples.subspan(index * size, size);
        means.push_back(std::accumulate(part.begin(), part.end(), 0.0) / static_cast<double>(size));
    }
    const double offset = quantile(means, 0.5);
    const auto agrees = [offset](double x) { return std::abs(x - offset) < std::abs(offset) / 4; };
    if (std::ranges::count_if(means, agrees) < parts / 2) return 0;
    for (float& sample : samples) sample = static_cast<float>(sample - offset);
    return offset;
}

bool is_clipped(const Response& response) {
    return std::ranges::any_of(response.channels, [](std::span<const float> channel) {
        float peak = 0;
        for (const float sample : channel) peak = std::max(peak, std::abs(sample));
        // Two neighbours can share a smooth peak, but three can't.
        return peak > 0 && (!std::ranges::search_n(channel, 3, peak).empty() ||
                            !std::ranges::search_n(channel, 3, -peak).empty());
    });
}

bool starts_with_gap(const Response& response) {
    const Energy energy = energy_of(response);
    const auto block = static_cast<std::size_t>(std::ceil(response.sample_rate / 200));
    const std::vector<double> windows = moving_means(block_means(energy, block), 10);
    // The window from 10 to 60 ms, against the loudest after it.
    constexpr std::size_t gap = 2;
    return windows.size() > gap &&
           windows[gap] < std::ranges::max(std::span(windows).subspan(gap)) / 100;
}

}  // namespace ffdn
